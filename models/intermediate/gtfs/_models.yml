models:
  - name: int_gtfs__trip_times
    description: One row per stop_times.txt and trip, with its first departure and last arrival in seconds.
  - name: int_gtfs__trips
    description: One row per feed, version and trip, with its times and whether it is counted.
  - name: int_gtfs__departures
    description: One row per feed, version, counted trip and departure. A trip in frequencies.txt has many departures.
  - name: int_gtfs__version_days
    description: One row per feed, version and day on which that version has trips.
  - name: int_gtfs__timetables
    description: One row per feed and version that has days with trips, with the period in which it is in force.
  - name: int_gtfs__timetable_days
    description: One row per feed and day with trips, with the version that is the timetable on that day.
  - name: int_gtfs__service_days
    description: One row per feed, service and day on which it runs.
  - name: int_gtfs__stop_routes
    description: One row per feed, stop and route that calls there, in each feed's latest version that has stop times.
  - name: int_gtfs__mended_stop_times
    description: One row per stop time of the trips whose lines are blank, repeated, unnumbered or past midnight.
  - name: int_gtfs__stop_times
    description: One row per feed, version, trip and stop_sequence, with times in seconds. Interpolated times are marked.
  - name: int_gtfs__pattern_stops
    description: One row per stop of each trip that stands for a pattern, with its distance from the first stop.
  - name: int_gtfs__patterns
    description: One row per trip that stands for a pattern, with its first stop and its length.
  - name: int_gtfs__distinct_days
    description: One row per feed and day with trips, with the first day that has the same services.
  - name: int_gtfs__distinct_day_services
    description: One row per feed, distinct day and service that runs on it.
  - name: int_gtfs__distinct_day_trips
    description: One row per feed, distinct day and departure of a trip.
  - name: int_gtfs__route_service
    description: The rows of gtfs_route_service, for the distinct days.
  - name: int_gtfs__hourly_service
    description: The rows of gtfs_hourly_service, for the distinct days.
  - name: int_gtfs__stop_departures
    description: One row per feed, version, service, route and stop, with its departures.
  - name: int_gtfs__stop_service
    description: The rows of gtfs_stop_service, for the distinct days.
  - name: int_gtfs__segment_service
    description: The rows of gtfs_segment_service, for the distinct days.
  - name: int_gtfs__file_findings
    description: One row per finding about a version's files or their lines.
  - name: int_gtfs__schedule_findings
    description: One row per finding about a version's trips or calendars.

unit_tests:
  - name: gtfs_exceptions_overrule_the_calendar
    model: int_gtfs__service_days
    given:
      - input: ref('int_gtfs__timetable_days')
        rows:
          - { feed_id: f, version_date: "2025-06-01", service_date: "2025-06-02" }
          - { feed_id: f, version_date: "2025-06-01", service_date: "2025-06-03" }
          - { feed_id: f, version_date: "2025-06-01", service_date: "2025-06-09" }
          - { feed_id: f, version_date: "2025-06-01", service_date: "2025-06-10" }
      - input: ref('stg_gtfs__calendar')
        rows:
          - feed_id: f
            version_date: "2025-06-01"
            service_id: s
            weekdays: "1000000"
            start_date: "2025-01-01"
            end_date: "2025-12-31"
      - input: ref('stg_gtfs__calendar_dates')
        rows:
          - { feed_id: f, version_date: "2025-06-01", service_id: s, service_date: "2025-06-09", is_added: false }
          - { feed_id: f, version_date: "2025-06-01", service_id: s, service_date: "2025-06-10", is_added: true }
    expect:
      rows: [{ service_date: "2025-06-02" }, { service_date: "2025-06-10" }]
