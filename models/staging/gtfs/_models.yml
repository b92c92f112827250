models:
  - name: stg_gtfs__files
    description: One row per GTFS file that was loaded.
  - name: stg_gtfs__copies
    description: One row per folder or zip of GTFS files, with its feed, its date and whether it is used.
  - name: stg_gtfs__version_files
    description: One row per file of the copies that are used. It gives a source row its feed and version.
  - name: stg_gtfs__routes
    description: One row per feed, version and route.
  - name: stg_gtfs__stops
    description: One row per feed, version and stop.
  - name: stg_gtfs__trips
    description: One row per feed, version and trip.
  - name: stg_gtfs__stop_times
    description: One row per feed, version and line of stop_times.txt.
  - name: stg_gtfs__calendar
    description: One row per feed, version and weekly service.
  - name: stg_gtfs__calendar_dates
    description: One row per feed, version, service and day with an exception.
  - name: stg_gtfs__frequencies
    description: One row per feed, version, trip and period in which the trip repeats.
  - name: stg_gtfs__agencies
    description: One row per feed and version, with its operators and its time zone.
