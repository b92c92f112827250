vars:
  # The time–distance diagram holds this many of each feed's latest days.
  gtfs_realtime_diagram_days: 2

models:
  - name: gtfs_trip_diagram
    description: One row per trip and stop that was due, on each feed's latest days with delays. It is made for the time–distance diagram.
    tests:
      - unique: { columns: [trip_key, stop_number] }
    columns:
      - name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - name: trip_key
        data_type: text
        description: The trip, as in fct_trips_performed.
      - name: stop_number
        data_type: integer
        description: The stop's place in the trip, from 1.
      - name: diagram
        data_type: text
        description: The feed, the route, its first stop and the service day, as one label.
      - name: trip
        data_type: text
        description: The trip's scheduled start and its id, as one label.
      - name: stop_name
        data_type: text
        description: The name of the stop, or else its id.
      - name: hour_of_day
        data_type: integer
        description: The local hour of the scheduled time, 0 to 23.
      - name: distance_km
        data_type: double
        description: The distance from the first stop, in kilometres.
      - name: observed_seconds
        data_type: bigint
        description: The observed time, in seconds of the service day; null if it was not observed.
      - name: scheduled_seconds
        data_type: bigint
        description: The scheduled time, in seconds of the service day.
