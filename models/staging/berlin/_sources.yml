vars:
  berlin_on_time_minutes: 6 # a delay below this is on time, as Deutsche Bahn counts it
  berlin_peak_hours: [7, 8, 17, 18]
  berlin_road_categories: [bus, sev, taxi] # in lower case
  berlin_match_similarity: 0.75 # the lowest similarity that matches a file to a station
  berlin_match_margin: 0.1 # how far that station must be ahead of every other
  berlin_search_similarity: 0.5 # the lowest similarity for a name typed into an analysis
  berlin_max_early_minutes: 10 # when the clocks change, a reading earlier than this is implausible
  berlin_estimate_hop_minutes: 3 # an S-Bahn hop before a trip's first timed stop, or after its last
  berlin_estimate_max_gap_minutes: 30 # no times are estimated between timed stops further apart

sources:
  - name: berlin
    description: Deutsche Bahn's Timetables and StaDa APIs, as collected by the DAMS Lab of TU Berlin.
    tables:
      - name: stations
        description: One row per EVA number, which is Deutsche Bahn's id of a station. A large station has several.
        files: berlin/station_data.json
        folder: berlin
        records: result.evaNumbers
        error_reply: [httpCode, httpMessage, errorResponse.httpCode, errorResponse.httpMessage]
        columns:
          - name: station_number
            description: Deutsche Bahn's number for the station as a whole.
            data_type: integer
            from: /result.number
            required: true
          - { name: station_name, description: The station's name., from: /result.name, required: true }
          - name: station_category
            description: The station's size, from 1 (a hub) to 7.
            data_type: integer
            from: /result.category
            if_absent: ignore
          - { name: eva, description: One EVA number of the station., data_type: bigint, from: number, required: true }
          - name: is_main
            description: Whether this is the station's main EVA number.
            data_type: boolean
            from: isMain
            if_absent: ignore
          - name: longitude
            description: Degrees east (WGS 84), as published.
            data_type: double
            from: geographicCoordinates.coordinates[0]
          - name: latitude
            description: Degrees north (WGS 84), as published.
            data_type: double
            from: geographicCoordinates.coordinates[1]

      - name: plans
        description: One row per stop in an hourly plan file. A saved error reply gives one row without a stop.
        files: berlin/timetables/**
        examples: { $path: berlin/timetables/2510150800/berlin-spandau_timetable.xml }
        records: timetable.s
        patterns:
          $path: '/(?<snapshot>\d{10})/(?<station>[^/]+)_timetable\.xml'
          id: &stop_id '^-?\d+-(?<day>\d{6})\d{4}-\d{1,6}$'
        if_empty: ignore
        if_absent: ignore
        # In the XML, <s> is a stop, <tl> its train, <ar> its arrival and <dp> its departure.
        columns:
          - &file_path { name: file_path, description: "The file's path, also inside an archive.", from: $path }
          - &line_number
            name: line_number
            description: The line of the file on which the stop starts.
            data_type: integer
            from: $line_number
          - &snapshot_at
            name: snapshot_at
            description: When the file was collected, in local time. It is the name of the file's folder.
            from: $path.snapshot
            <<: &time { data_type: timestamp, date_format: "%y%m%d%H%M" }
          - &file_slug { name: file_slug, description: The station's part of the file name., from: $path.station }
          - &xml_name { name: xml_name, description: The station's name in the XML., from: /timetable.station }
          - &id
            name: stop_id
            description: The stop's id, made of the trip, the trip's start time and the stop's place on the trip.
            from: id
            required: true
            if_absent: ignore # an error reply has none; the test berlin_stops_have_ids refuses other files without ids
          - &trip_date
            name: trip_date
            description: The day on which the trip starts, from the stop's id.
            data_type: date
            from: id.day
            date_format: "%y%m%d"
          - &category { name: category, description: "The kind of train, such as S, RE, ICE or Bus.", from: tl.c }
          - &train_number { name: train_number, description: The train's number., from: tl.n }
          - &operator {
              name: operator_code,
              description: "The operator's code, such as 08 for the S-Bahn.",
              from: tl.o,
            }
          - &line { name: line, description: "The line as published, such as 5 for the S5.", from: [dp.l, ar.l] }
          - &planned_arrival {
              name: planned_arrival_at,
              description: "The planned arrival, in local time.",
              from: ar.pt,
              <<: *time,
            }
          - &arrival_platform {
              name: planned_arrival_platform,
              description: The planned platform of the arrival.,
              from: ar.pp,
            }
          - &arrival_path {
              name: arrival_path,
              description: "The stations before this one, in order, joined by bars.",
              from: ar.ppth,
            }
          - &arrival_hidden {
              name: arrival_hidden,
              description: 1 if passengers may not get off.,
              data_type: integer,
              from: ar.hi,
            }
          - &next_stop
            name: continues_as_stop_id
            description: At a trip's last stop, the first stop id of the trip that the same train runs next.
            from: ar.tra
          - &planned_departure {
              name: planned_departure_at,
              description: "The planned departure, in local time.",
              from: dp.pt,
              <<: *time,
            }
          - &departure_platform {
              name: planned_departure_platform,
              description: The planned platform of the departure.,
              from: dp.pp,
            }
          - &departure_path {
              name: departure_path,
              description: "The stations after this one, in order, joined by bars.",
              from: dp.ppth,
            }
          - &departure_hidden {
              name: departure_hidden,
              description: 1 if passengers may not get on.,
              data_type: integer,
              from: dp.hi,
            }
          - &error_code
            name: error_code
            description: The HTTP status of a saved error reply, such as 429. Null for a stop.
            from: [errorResponse.httpCode, httpCode]
          - &error_message
            name: error_message
            description: The error reply's message, such as Too Many Requests.
            from: [errorResponse.httpMessage, httpMessage]
          - &error_details
            name: error_details
            description: What else the error reply says.
            from: [errorResponse.moreInformation, moreInformation]

      - name: changes
        description: >-
          One row per stop in a change file, which is collected every 15 minutes. A row holds only what changed, or a
          whole stop that was not planned. An empty file or a saved error reply gives one row without a stop.
        files: berlin/timetable_changes/**
        examples: { $path: berlin/timetable_changes/2510150815/berlin-spandau_change.xml }
        records: timetable.s
        patterns:
          $path: '/(?<snapshot>\d{10})/(?<station>[^/]+)_change\.xml'
          id: *stop_id
        if_empty: keep # an empty file shows that changes were collected on its day
        if_absent: ignore
        columns:
          - *file_path
          - *line_number
          - *snapshot_at
          - *file_slug
          - *xml_name
          - name: stated_eva
            description: The station's EVA number, as the file gives it.
            data_type: bigint
            from: [eva, /timetable.eva]
          - *id
          - *trip_date
          - *category
          - *train_number
          - *operator
          - *line
          - *planned_arrival
          - *arrival_platform
          - *arrival_path
          - *arrival_hidden
          - *next_stop
          - *planned_departure
          - *departure_platform
          - *departure_path
          - *departure_hidden
          - name: changed_arrival_at
            description: The forecast or actual arrival, in local time.
            from: ar.ct
            <<: *time
          - { name: changed_arrival_platform, description: The new platform of the arrival., from: ar.cp }
          - name: arrival_status
            description: c if the arrival is cancelled, a if it is added, and p if it is as planned again.
            from: ar.cs
            tests: &known_status
              - accepted_values: { values: [p, a, c], severity: warn }
          - name: arrival_cancelled_at
            description: When the arrival's cancellation was announced, in local time.
            from: ar.clt
            <<: *time
          - name: changed_departure_at
            description: The forecast or actual departure, in local time.
            from: dp.ct
            <<: *time
          - { name: changed_departure_platform, description: The new platform of the departure., from: dp.cp }
          - name: departure_status
            description: c if the departure is cancelled, a if it is added, and p if it is as planned again.
            from: dp.cs
            tests: *known_status
          - name: departure_cancelled_at
            description: When the departure's cancellation was announced, in local time.
            from: dp.clt
            <<: *time
          - *error_code
          - *error_message
          - *error_details
