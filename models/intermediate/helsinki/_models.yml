models:
  - name: int_helsinki__vehicle_buckets
    description: One row per 30-second bucket, vehicle, route and stop (or none), with the sums of its positions.
    config:
      indexes: [{ columns: [bucket_start_utc] }, { columns: [hour_start_utc] }]

  - name: int_helsinki__window_buckets
    description: One row per sliding window and bucket in it, for the buckets that have a position.
    config:
      indexes: [{ columns: [bucket_start_utc] }, { columns: [window_end_utc] }]

  - name: int_helsinki__vehicle_hours
    description: One row per hour, vehicle, route and stop (or none), with the sums of its positions.
    config:
      indexes: [{ columns: [hour_start_utc] }, { columns: [operating_day] }]

  - name: int_helsinki__visit_events
    description: One row per stop event, with a stop id that is never null.

  - name: int_helsinki__stop_visits
    description: One row per visit of a vehicle to a stop, with its arrival and its departure.
    config:
      indexes: [{ columns: [operating_day, vehicle_id, stop_id_or_blank] }]
