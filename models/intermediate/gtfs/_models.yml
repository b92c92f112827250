models:
  - name: int_gtfs__timetables
    description: One row a version that has trips and a calendar, with the first and last day on which it is in force.
  - name: int_gtfs__service_days
    description: One row a feed, service and day on which it runs.
  - name: int_gtfs__trip_times
    description: One row a feed, version and trip, with its first departure and last arrival in seconds.
