models:
  - name: stg_seoul_arrivals__records
    description: One row a prediction or position in a reply, repeats included, with lines, states and stations named.
