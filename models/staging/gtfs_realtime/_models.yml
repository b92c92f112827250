models:
  - name: stg_gtfs_realtime__polls
    description: One row per file, with the time of its poll.
  - name: stg_gtfs_realtime__trip_updates
    description: One row per file and trip update.
  - name: stg_gtfs_realtime__stop_updates
    description: One row per file, trip update and stop.
  - name: stg_gtfs_realtime__vehicle_positions
    description: One row per file and vehicle.
