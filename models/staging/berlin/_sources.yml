vars:
  berlin_on_time_minutes: 6 # a delay below this is on time, as Deutsche Bahn counts it
  berlin_peak_hours: [7, 8, 17, 18]
  berlin_road_categories: [bus, sev, taxi] # in lower case
  berlin_match_similarity: 0.75 # the least for matching a file's station by similarity
  berlin_match_margin: 0.1 # its least lead over any other station
  berlin_search_similarity: 0.5 # the least for a name typed into an analysis
  berlin_max_early_minutes: 10 # when the clocks change, a reading earlier than this is implausible
  berlin_estimate_hop_minutes: 3 # an S-Bahn hop before a trip's first timed stop, or after its last
  berlin_estimate_max_gap_minutes: 30 # no times are estimated between timed stops further apart

sources:
  - name: berlin
    description: Deutsche Bahn's Timetables and StaDa APIs, as collected by the DAMS Lab of TU Berlin.
    tables:
      - name: stations
        description: One row an EVA number. A large station has several.
        files: berlin/station_data.json
        records: result.evaNumbers
        columns:
          - { name: station_number, data_type: integer, from: /result.number, required: true }
          - { name: station_name, from: /result.name, required: true }
          - { name: station_category, data_type: integer, from: /result.category, if_absent: ignore }
          - { name: eva, data_type: bigint, from: number, required: true }
          - { name: is_main, data_type: boolean, from: isMain, if_absent: ignore }
          - { name: longitude, data_type: double, from: "geographicCoordinates.coordinates[0]", min: -180, max: 180 }
          - { name: latitude, data_type: double, from: "geographicCoordinates.coordinates[1]", min: -90, max: 90 }

      - name: plans
        description: One row a stop in an hourly plan file.
        files: berlin/timetables/**
        records: timetable.s
        patterns:
          $path: '/(?<snapshot>\d{10})/(?<station>[^/]+)_timetable\.xml'
          id: &stop_id '^-?\d+-(?<day>\d{6})\d{4}-\d{1,6}$'
        if_empty: ignore
        if_absent: ignore
        columns:
          - &file_path { name: file_path, from: $path }
          - &line_number { name: line_number, data_type: integer, from: $line_number }
          - &snapshot_at
            name: snapshot_at
            from: $path.snapshot
            <<: &time { data_type: timestamp, date_format: "%y%m%d%H%M" }
          - &file_slug { name: file_slug, from: $path.station }
          - &xml_name { name: xml_name, from: /timetable.station }
          - &id { name: stop_id, from: id, required: true }
          - &trip_date { name: trip_date, data_type: date, from: id.day, date_format: "%y%m%d" }
          - &category { name: category, from: tl.c }
          - &train_number { name: train_number, from: tl.n }
          - &operator { name: operator_code, from: tl.o }
          - &line { name: line, from: [dp.l, ar.l] }
          - &planned_arrival { name: planned_arrival_at, from: ar.pt, <<: *time }
          - &arrival_platform { name: planned_arrival_platform, from: ar.pp }
          - &arrival_path { name: arrival_path, from: ar.ppth }
          - &arrival_hidden { name: arrival_hidden, data_type: integer, from: ar.hi }
          - &next_stop { name: continues_as_stop_id, from: ar.tra }
          - &planned_departure { name: planned_departure_at, from: dp.pt, <<: *time }
          - &departure_platform { name: planned_departure_platform, from: dp.pp }
          - &departure_path { name: departure_path, from: dp.ppth }
          - &departure_hidden { name: departure_hidden, data_type: integer, from: dp.hi }

      - name: changes
        description: One row a stop in a quarter-hourly change file. It holds only what changed, or a whole unplanned stop.
        files: berlin/timetable_changes/**
        records: timetable.s
        patterns:
          $path: '/(?<snapshot>\d{10})/(?<station>[^/]+)_change\.xml'
          id: *stop_id
        if_empty: ignore
        if_absent: ignore
        columns:
          - *file_path
          - *line_number
          - *snapshot_at
          - *file_slug
          - *xml_name
          - { name: stated_eva, data_type: bigint, from: [eva, /timetable.eva] }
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
          - { name: changed_arrival_at, from: ar.ct, <<: *time }
          - { name: changed_arrival_platform, from: ar.cp }
          - name: arrival_status
            from: ar.cs
            tests: &known_status
              - accepted_values: { values: [p, a, c], severity: warn }
          - { name: arrival_cancelled_at, from: ar.clt, <<: *time }
          - { name: changed_departure_at, from: dp.ct, <<: *time }
          - { name: changed_departure_platform, from: dp.cp }
          - { name: departure_status, from: dp.cs, tests: *known_status }
          - { name: departure_cancelled_at, from: dp.clt, <<: *time }
