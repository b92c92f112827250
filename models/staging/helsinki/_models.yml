models:
  - name: stg_helsinki__events
    description: One row a message from a journey under way, repeats included, in the warehouse's names and units.
