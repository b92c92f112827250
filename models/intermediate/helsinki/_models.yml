models:
  - name: int_helsinki__vehicle_buckets
    description: One row a 30-second bucket, vehicle, route and stop (or none), with the sums of its positions.
    config:
      indexes: [{ columns: [bucket_start_utc] }, { columns: [hour_start_utc] }]

  - name: int_helsinki__vehicle_hours
    description: Sums by hour, vehicle, route and stop (or none), in one row for positions and one for stop events.
    config:
      indexes: [{ columns: [hour_start_utc] }, { columns: [operating_day] }]
