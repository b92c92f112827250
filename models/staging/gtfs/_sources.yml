vars:
  # Calendars that never end are cut off this many days from their version.
  gtfs_schedule_days: 1100

sources:
  - name: gtfs
    description: GTFS feeds of any agency. Each folder or zip gtfs/<feed_id>/<YYYY-MM-DD> is a version.
    tables:
      - name: routes
        description: One row a line of routes.txt. A file with only a header leaves one row without a route.
        files: gtfs/**/routes.{txt,csv,xlsx}
        patterns:
          $path: &version '^[^/]+/(?<feed>[^/]+)/(?<version>\d{4}-\d\d-\d\d)(?:\.zip|\.ZIP)?/'
        if_empty: keep
        short_rows: true
        if_absent: ignore
        tests:
          - gtfs_repeats_agree:
              name: gtfs_route_id_repeats_with_different_values
              id: [route_id]
              values: [agency_id, route_short_name, route_long_name, route_desc, route_type, route_color]
        columns:
          - &feed { name: feed_id, from: $path.feed }
          - &date { name: version_date, data_type: date, from: $path.version }
          - { name: route_id, required: true }
          - { name: agency_id }
          - { name: route_short_name }
          - { name: route_long_name }
          - { name: route_desc }
          - { name: route_type, data_type: integer }
          - { name: route_color }

      - name: stops
        description: One row a line of stops.txt. A file with only a header leaves one row without a stop.
        files: gtfs/**/stops.{txt,csv,xlsx}
        patterns: { $path: *version }
        if_empty: keep
        short_rows: true
        if_absent: ignore
        tests:
          - gtfs_repeats_agree:
              name: gtfs_stop_id_repeats_with_different_values
              id: [stop_id]
              values:
                [
                  stop_code,
                  stop_name,
                  stop_desc,
                  stop_lat,
                  stop_lon,
                  zone_id,
                  location_type,
                  parent_station,
                  platform_code,
                ]
        columns:
          - *feed
          - *date
          - { name: stop_id, required: true }
          - { name: stop_code }
          - { name: stop_name }
          - { name: stop_desc }
          - { name: stop_lat, data_type: double, min: -90, max: 90 }
          - { name: stop_lon, data_type: double, min: -180, max: 180 }
          - { name: zone_id }
          - { name: location_type, data_type: integer }
          - { name: parent_station }
          - { name: platform_code }

      - name: trips
        description: One row a line of trips.txt. A file with only a header leaves one row without a trip.
        files: gtfs/**/trips.{txt,csv,xlsx}
        patterns: { $path: *version }
        if_empty: keep
        short_rows: true
        if_absent: ignore
        tests:
          - gtfs_repeats_agree:
              name: gtfs_trip_id_repeats_with_different_values
              id: [trip_id]
              values: [route_id, service_id, direction_id, trip_headsign]
        columns:
          - *feed
          - *date
          - { name: trip_id, required: true }
          - { name: route_id, required: true }
          - { name: service_id, required: true }
          - { name: direction_id, data_type: integer }
          - { name: trip_headsign }

      - name: stop_times
        description: One row a line of stop_times.txt. On-demand service has neither stop nor times.
        files: gtfs/**/stop_times.{txt,csv,xlsx}
        patterns:
          $path: *version
          arrival_time: &time '^(?<time>\d{1,3}:[0-5]\d(?::[0-5]\d)?)$'
          departure_time: *time
        if_empty: ignore
        short_rows: true
        if_absent: ignore
        columns:
          - *feed
          - *date
          - { name: trip_id, required: true }
          - { name: stop_id }
          - { name: arrival_time, from: arrival_time.time }
          - { name: departure_time, from: departure_time.time }

      - name: calendar
        description: One row a line of calendar.txt. A file with only a header leaves one row without a service.
        files: gtfs/**/calendar.{txt,csv,xlsx}
        patterns: { $path: *version }
        if_empty: keep
        short_rows: true
        tests:
          - gtfs_repeats_agree:
              name: gtfs_service_id_repeats_with_different_values
              id: [service_id]
              values: [monday, tuesday, wednesday, thursday, friday, saturday, sunday, start_date, end_date]
        columns:
          - *feed
          - *date
          - { name: service_id, required: true }
          - { name: monday, data_type: integer, min: 0, max: 1, required: true }
          - { name: tuesday, data_type: integer, min: 0, max: 1, required: true }
          - { name: wednesday, data_type: integer, min: 0, max: 1, required: true }
          - { name: thursday, data_type: integer, min: 0, max: 1, required: true }
          - { name: friday, data_type: integer, min: 0, max: 1, required: true }
          - { name: saturday, data_type: integer, min: 0, max: 1, required: true }
          - { name: sunday, data_type: integer, min: 0, max: 1, required: true }
          - { name: start_date, data_type: date, date_format: &day ["%Y%m%d", "%Y-%m-%d"], required: true }
          - { name: end_date, data_type: date, date_format: *day, required: true }

      - name: calendar_dates
        description: One row a line of calendar_dates.txt. A file with only a header leaves one row without a service.
        files: gtfs/**/calendar_dates.{txt,csv,xlsx}
        patterns: { $path: *version }
        if_empty: keep
        short_rows: true
        tests:
          - gtfs_repeats_agree:
              name: gtfs_service_date_repeats_with_different_values
              id: [service_id, service_date]
              values: [exception_type]
        columns:
          - *feed
          - *date
          - { name: service_id, required: true }
          - { name: service_date, data_type: date, from: date, date_format: *day, required: true }
          - { name: exception_type, data_type: integer, min: 1, max: 2, required: true }

      - name: frequencies
        description: One row a line of frequencies.txt.
        files: gtfs/**/frequencies.{txt,csv,xlsx}
        patterns: { $path: *version, start_time: *time, end_time: *time }
        if_empty: ignore
        short_rows: true
        tests:
          - gtfs_repeats_agree:
              name: gtfs_frequency_repeats_with_different_values
              id: [trip_id, start_time]
              values: [end_time, headway_secs]
        columns:
          - *feed
          - *date
          - { name: trip_id, required: true }
          - { name: start_time, from: start_time.time, required: true }
          - { name: end_time, from: end_time.time, required: true }
          - { name: headway_secs, data_type: integer, min: 1, required: true }
