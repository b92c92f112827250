models:
  - name: int_seoul_station_months
    description: One row per month, line and station, with its totals, its rush-hour counts and its typical hour.
