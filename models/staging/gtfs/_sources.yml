vars:
  # A calendar is followed for this many days before and after its version, because some calendars never end.
  gtfs_schedule_days: 1100
  # If the clock of a trip or frequency goes back by more than this many hours, it has passed midnight.
  gtfs_midnight_wrap_hours: 12
  # A week has regular service if it has at least this share of the trips of the version's median week.
  gtfs_regular_week_share: 0.5
  # Scheduled headways are those between these two hours of the service day, both included.
  gtfs_headway_from_hour: 7
  gtfs_headway_to_hour: 19

sources:
  - name: gtfs
    description: GTFS feeds of any agency. Each folder or zip in gtfs/<feed_id>/ is one version of that feed.
    tables:
      - name: routes
        description: One row per line of routes.txt. A file with only a header gives one row without a route.
        files: gtfs/**/routes.{txt,csv,xlsx}
        if_empty: keep
        if_absent: ignore
        # The settings of all GTFS tables.
        <<: &every_table
          encoding: {} # For a feed that is not in UTF-8, write for example { "gtfs/nord/**": windows-1252 }.
          short_rows: true
          max_bad_rows: 0.5
          keep_replaced: ["gtfs/*/*.zip", "!gtfs/*/[12]???-??-??.zip"]
          examples:
            $path: gtfs/<feed_id>/gtfs.zip or gtfs/<feed_id>/2025-01-31/
            arrival_time: &time_example "08:15:00"
            departure_time: *time_example
            start_time: *time_example
            end_time: *time_example
          folder: gtfs
          # The other files of the GTFS reference, and those of the GTFS+ extension.
          ignore:
            - gtfs/**/{areas,attributions,booking_rules,levels,location_groups,location_group_stops}.*
            - gtfs/**/{locations,networks,pathways,rider_categories,route_networks,stop_areas}.*
            - gtfs/**/{timeframes,transfers,translations,fare_*}.*
            - gtfs/**/{calendar_attributes,directions,farezone_attributes,realtime_routes,realtime_stops}.*
            - gtfs/**/{realtime_trips,route_attributes,stop_attributes,timepoints}.*
        patterns:
          # The version is the first folder or zip with a date in its name, or else the one directly below the feed.
          $path: &path
            - '^(?<folder>[^/]+/(?<feed>[^/]+)/.*?(?<!\d)(?<version>(?:19|2\d)\d\d(?:-\d\d-\d\d|_\d\d_\d\d|\.\d\d\.\d\d|(?:0[1-9]|1[0-2])[0-3]\d))(?:\d{4}|\d{6})?(?!\d)[^/]*(?:/(?<subfolder>.+))?)/[^/]+$'
            - '^(?<folder>[^/]+/(?<feed>(?!\d{4}-\d\d-\d\d/)[^/]+(?<!\.zip|\.ZIP))(?:/[^/]+(?:/(?<subfolder>.+))?)?)/[^/]+$'
        columns:
          - &feed { name: feed_id, from: $path.feed, description: The name of the feed's folder. }
          - &date
            name: version_date
            data_type: date
            from: $path.version
            if_absent: ignore
            date_format: ["%Y%m%d", "%Y-%m-%d", "%Y_%m_%d", "%Y.%m.%d"]
            description: The date in the name of the version's folder or zip. Null if the name has none.
          - { name: route_id, required: true, description: The feed's id of the route. }
          - { name: agency_id, description: The id of the route's operator. }
          - { name: route_short_name, description: The number or short name that riders know. }
          - { name: route_long_name, description: The route's full name. }
          - { name: route_desc, description: The publisher's description of the route. }
          - { name: route_type, data_type: integer, description: "The kind of vehicle, such as 3 or 700 for a bus." }
          - { name: route_color, description: The route's colour as six hex digits. }
          - &folder
            name: folder
            from: $path.folder
            description: The folder or zip that holds the file, as a path below the data folder.
          - &subfolder
            name: subfolder
            from: $path.subfolder
            description: The part of that path inside the version's folder or zip. Usually null.
          - &problem
            name: problem
            from: $problem
            description: What was wrong with the line. A value that could not be read is null.
          - &line { name: line_number, data_type: integer, from: $line_number, description: The line in the file. }
          - &loaded { name: loaded_at, data_type: timestamp, from: $loaded_at, description: When it was loaded (UTC). }

      - name: stops
        description: One row per line of stops.txt. A file with only a header gives one row without a stop.
        files: gtfs/**/stops.{txt,csv,xlsx}
        if_empty: keep
        if_absent: ignore
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - { name: stop_id, required: true, description: "The feed's id of the stop, station or entrance." }
          - { name: stop_code, description: The code on the stop's sign. }
          - { name: stop_name, description: The name that riders know. }
          - { name: stop_desc, description: The publisher's description of the stop. }
          - { name: stop_lat, data_type: double, description: "Latitude in degrees (WGS 84), as written." }
          - { name: stop_lon, data_type: double, description: "Longitude in degrees (WGS 84), as written." }
          - { name: zone_id, description: The fare zone. }
          - name: location_type
            data_type: integer
            description: 0 or null for a stop, 1 station, 2 entrance, 3 node, 4 boarding area.
          - { name: parent_station, description: "The stop_id of its station, or of a boarding area's platform." }
          - { name: platform_code, description: The platform's number or letter. }
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: trips
        description: One row per line of trips.txt. A file with only a header gives one row without a trip.
        files: gtfs/**/trips.{txt,csv,xlsx}
        if_empty: keep
        if_absent: ignore
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - &trip { name: trip_id, required: true, description: The feed's id of the trip. }
          - { name: route_id, required: true, description: The route that the trip belongs to. }
          - &service { name: service_id, required: true, description: The id of a set of days on which trips run. }
          - {
              name: direction_id,
              data_type: integer,
              description: "0 for one direction of the route, 1 for the other.",
            }
          - { name: trip_headsign, description: The destination on the vehicle's sign. }
          - { name: shape_id, description: The path that the trip takes. }
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: stop_times
        description: One row per line of stop_times.txt. On-demand service has neither a stop nor times.
        files: gtfs/**/stop_times.{txt,csv,xlsx}
        if_empty: ignore
        if_absent: ignore
        <<: *every_table
        patterns:
          $path: *path
          arrival_time: &time '^(?<time>\d{1,3}:[0-5]\d(?::[0-5]\d)?)$'
          departure_time: *time
        columns:
          - *feed
          - *date
          - *folder
          - *subfolder
          - *loaded
          - *trip
          - { name: stop_id, description: The stop at which the trip calls. }
          - name: arrival_time
            from: arrival_time.time
            description: The arrival on the service day, in the agency's time zone. 25:10:00 is 01:10 on the next day.
          - { name: departure_time, from: departure_time.time, description: "The departure, written like the arrival." }
          - name: stop_sequence
            data_type: bigint
            min: 0
            max: 4294967295
            description: The order of the stops within the trip. The numbers rise, but may have gaps.
          - { name: pickup_type, data_type: integer, description: 1 if riders cannot board here. }
          - { name: timepoint, data_type: integer, description: "0 if the times are approximate, and 1 if exact." }
          - &along
            name: shape_dist_traveled
            data_type: double
            description: The distance from the start of the shape, in a unit of the publisher's choice.
          - *problem

      - name: calendar
        description: One row per line of calendar.txt. A file with only a header gives one row without a service.
        files: gtfs/**/calendar.{txt,csv,xlsx}
        if_empty: keep
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - *service
          - name: monday
            <<: &weekday
              data_type: integer
              min: 0
              max: 1
              required: true
              description: 1 if the service runs on this day of the week, and 0 if it does not.
          - { name: tuesday, <<: *weekday }
          - { name: wednesday, <<: *weekday }
          - { name: thursday, <<: *weekday }
          - { name: friday, <<: *weekday }
          - { name: saturday, <<: *weekday }
          - { name: sunday, <<: *weekday }
          - name: start_date
            <<: &day { data_type: date, date_format: ["%Y%m%d", "%Y-%m-%d"] }
            required: true
            description: The first day of the service.
          - { name: end_date, <<: *day, required: true, description: The last day of the service. }
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: calendar_dates
        description: One row per line of calendar_dates.txt. A file with only a header gives one row without a service.
        files: gtfs/**/calendar_dates.{txt,csv,xlsx}
        if_empty: keep
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - *service
          - { name: service_date, from: date, <<: *day, required: true, description: The day of the exception. }
          - name: exception_type
            data_type: integer
            min: 1
            max: 2
            required: true
            description: 1 if the service is added on that day, and 2 if it is removed.
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: frequencies
        description: One row per line of frequencies.txt. Each line repeats a trip during a period.
        files: gtfs/**/frequencies.{txt,csv,xlsx}
        if_empty: ignore
        <<: *every_table
        patterns: { $path: *path, start_time: *time, end_time: *time }
        columns:
          - *feed
          - *date
          - *trip
          - { name: start_time, from: start_time.time, required: true, description: The period's first departure. }
          - { name: end_time, from: end_time.time, required: true, description: The time at which the period ends. }
          - { name: headway_secs, data_type: integer, min: 1, required: true, description: Seconds between departures. }
          - name: exact_times
            data_type: integer
            if_absent: ignore
            description: 1 if the trips leave at exactly these times. Otherwise only the headway is promised.
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: feed_info
        description: One row per line of feed_info.txt. Most feeds have one line.
        files: gtfs/**/feed_info.{txt,csv,xlsx}
        if_empty: ignore
        if_absent: ignore
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - { name: feed_publisher_name, description: Who publishes the feed. }
          - { name: feed_version, description: The publisher's own name for the version. }
          - { name: feed_start_date, <<: *day, description: The first day for which the timetable is complete. }
          - { name: feed_end_date, <<: *day, description: The last day for which the timetable is complete. }
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: agency
        description: One row per line of agency.txt. All agencies of a feed have the same time zone.
        files: gtfs/**/agency.{txt,csv,xlsx}
        optional: true
        if_empty: ignore
        if_absent: ignore
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - { name: agency_id, description: The feed's id of the operator. A feed with one operator may have none. }
          - { name: agency_name, description: The operator's name. }
          - { name: agency_timezone, description: "The zone of the timetable's times, such as Europe/Berlin." }
          - *folder
          - *subfolder
          - *problem
          - *line
          - *loaded

      - name: shapes
        description: One row per line of shapes.txt. Each is a point on the path of some trips.
        files: gtfs/**/shapes.{txt,csv,xlsx}
        optional: true
        if_empty: ignore
        if_absent: ignore
        <<: *every_table
        patterns: { $path: *path }
        columns:
          - *feed
          - *date
          - *folder
          - *subfolder
          - *loaded
          - { name: shape_id, description: The feed's id of the path. }
          - { name: shape_pt_sequence, data_type: bigint, description: The order of the points within the path. }
          - { name: shape_pt_lat, data_type: double, description: Latitude in degrees (WGS 84). }
          - { name: shape_pt_lon, data_type: double, description: Longitude in degrees (WGS 84). }
          - *along
          - *problem
