vars:
  # The GTFS feed whose routes and stops the events join.
  helsinki_feed_id: hsl
  helsinki_time_zone: Europe/Helsinki
  helsinki_stop_event_types: [DUE, ARR, ARS, DOO, DOC, WAIT, PDE, DEP, PAS]
  # A window is this many buckets long, and a new one ends after each bucket. An hour must be a whole number of buckets.
  helsinki_bucket_seconds: 30
  helsinki_window_buckets: 10
  # The positions with a known delay that a route needs in a window to be its best or worst.
  helsinki_ranking_min_events: 5

sources:
  - name: helsinki
    description: HSL's high-frequency positioning (HFP), versions 1 and 2. Data by HSL, CC BY 4.0.
    tables:
      - name: events
        description: One row a message as it was received, repeats and dead runs included.
        files: helsinki/hfp/**
        max_bad_lines: 0.01
        if_empty: ignore
        if_absent: ignore
        loaded_at_field: event_at
        indexes: [{ columns: [event_at] }]
        patterns:
          $line: '^(?:[^/{]*\s)?(?<topic>/hfp/[^{]*)(?<payload>\{.*)'
          # The groups are named as the levels of a topic that comes as an object, so one path reads both forms.
          # A second /hfp/ means that a topic was cut off and runs on into another vehicle's message.
          topic:
            - '^/hfp/v2(?!.*/hfp/)/(?<journey_type>\w+)/(?<temporal_type>\w+)/\w+/(?<transport_mode>\w*)/(?<operator_id>\d+)/(?<vehicle_number>\d+)(?:/(?<route_id>[^/]*))?'
            - '^/hfp/v1(?!.*/hfp/)/(?<journey_type>\w+)/(?<temporal_type>\w+)/(?<transport_mode>\w*)/(?<operator_id>\d+)/(?<vehicle_number>\d+)(?:/(?<route_id>[^/]*))?'
        columns:
          - { name: journey_type, from: topic.journey_type }
          - { name: temporal_type, from: topic.temporal_type, required: true }
          - { name: transport_mode, from: topic.transport_mode }
          - { name: operator_id, data_type: integer, from: topic.operator_id, required: true }
          - { name: vehicle_number, data_type: integer, from: topic.vehicle_number, required: true }
          - { name: route_id, from: topic.route_id }
          - { name: event_type, from: payload.$key, required: true }
          - { name: event_at, data_type: timestamp, from: payload.*.tst, required: true }
          - { name: desi, from: payload.*.desi }
          - { name: dir, data_type: integer, from: payload.*.dir }
          - { name: oday, data_type: date, from: payload.*.oday }
          - { name: start_time, from: payload.*.start }
          - { name: stop_id, from: payload.*.stop }
          # The bounds only keep sums from overflowing.
          - { name: spd, data_type: double, from: payload.*.spd, min: -1000000, max: 1000000 }
          - { name: dl, data_type: integer, from: payload.*.dl, min: -2000000000, max: 2000000000 }
          - { name: latitude, data_type: double, from: payload.*.lat, min: -90, max: 90 }
          - { name: longitude, data_type: double, from: payload.*.long, min: -180, max: 180 }
          - { name: ttarr, data_type: timestamp, from: payload.*.ttarr }
          - { name: ttdep, data_type: timestamp, from: payload.*.ttdep }
