models:
  - name: int_gtfs__timetables
    description: One row a version that has trips and a calendar, with the first and last day on which it is in force.
  - name: int_gtfs__service_days
    description: One row a feed, service and day on which it runs.
  - name: int_gtfs__trip_times
    description: One row a feed, version and trip, with its first departure and last arrival in seconds.

unit_tests:
  - name: gtfs_exceptions_overrule_the_calendar
    model: int_gtfs__service_days
    given:
      - input: ref('int_gtfs__timetables')
        rows:
          - { feed_id: f, version_date: "2025-06-01", first_day: "2025-06-01", last_day: "2025-06-16" }
      - input: source('gtfs', 'calendar')
        rows:
          - {
              feed_id: f,
              version_date: "2025-06-01",
              service_id: s,
              monday: 1,
              start_date: "2025-01-01",
              end_date: "2025-12-31",
            }
      - input: source('gtfs', 'calendar_dates')
        rows:
          - { feed_id: f, version_date: "2025-06-01", service_id: s, service_date: "2025-06-09", exception_type: 2 }
          - { feed_id: f, version_date: "2025-06-01", service_id: s, service_date: "2025-06-10", exception_type: 1 }
    expect:
      rows: [{ service_date: "2025-06-02" }, { service_date: "2025-06-10" }, { service_date: "2025-06-16" }]
