models:
  - name: stg_seoul_arrivals__records
    description: One row per prediction or position in a reply, repeats included, with lines, states and stations named.
