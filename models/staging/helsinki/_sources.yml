vars:
  # The GTFS feed whose routes and stops the events join.
  helsinki_feed_id: hsl
  helsinki_time_zone: Europe/Helsinki
  helsinki_stop_event_types: [DUE, ARR, ARS, DOO, DOC, WAIT, PDE, DEP, PAS]
  # A window is this many buckets long, and a new one ends after each bucket. An hour must be a whole number of buckets.
  helsinki_bucket_seconds: 30
  helsinki_window_buckets: 10
  # To be ranked in a window, a route needs this many positions with a known delay.
  helsinki_ranking_min_events: 5
  # The route number (desi) of a run that is signed "Ei linjalla", which means "not in service".
  helsinki_not_in_service_label: "000"
  # A vehicle's visit to a stop ends after this long without an event, unless the next one has the same timetable time.
  helsinki_visit_silence_minutes: 5

sources:
  - name: helsinki
    description: HSL's high-frequency positioning (HFP), versions 1 and 2. Data by HSL, CC BY 4.0.
    tables:
      - name: events
        description: One row per message as it was received, repeats and dead runs included.
        files: helsinki/hfp/**
        folder: helsinki
        refuse:
          - header: [desi, oday, tst]
            message: >-
              this is a CSV file of HSL's HFP archive, which Headway does not read. It reads logs of MQTT messages, such
              as headway collect writes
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
        tests:
          - expression:
              name: helsinki_coordinates_are_possible
              description: A message with coordinates of 0,0 or out of range is kept, and its coordinates are null in the marts.
              expression: abs(latitude) <= 90 and abs(longitude) <= 180 and (latitude <> 0 or longitude <> 0)
              severity: warn
        columns:
          - name: journey_type
            description: Either "journey" for a run on a route, or "deadrun" for a drive without one, such as from the depot.
            from: topic.journey_type
          - name: temporal_type
            description: Either "ongoing" for the journey under way, or "upcoming" for the vehicle's next journey.
            from: topic.temporal_type
            required: true
          - name: transport_mode
            description: The kind of vehicle, such as bus, tram, metro, train or ferry.
            from: topic.transport_mode
          - name: operator_id
            description: The number of the company that owns the vehicle.
            data_type: integer
            from: topic.operator_id
            required: true
          - name: vehicle_number
            description: The number painted on the vehicle. Two operators can use the same number.
            data_type: integer
            from: topic.vehicle_number
            required: true
          - name: route_id
            description: The route's id in HSL's GTFS feed. Null on a dead run.
            from: topic.route_id
          - name: event_type
            description: What the message reports, such as VP (a position), ARS (an arrival) or DEP (leaving a stop).
            from: payload.$key
            required: true
          - name: event_at
            description: The time of the event by the vehicle's clock, in UTC.
            data_type: timestamp
            from: payload.*.tst
            required: true
          - name: desi
            description: The route number that passengers see (designation). 000 means not in service.
            from: payload.*.desi
          - name: dir
            description: The direction on the route, 1 or 2. GTFS calls them 0 and 1.
            data_type: integer
            from: payload.*.dir
          - name: oday
            description: The journey's operating day. On most routes it ends at 04:30 the next morning.
            data_type: date
            from: payload.*.oday
          - name: start_time
            description: The timetable's departure from the journey's first stop, as HH:MM in Helsinki time.
            from: payload.*.start
          - name: stop_id
            description: The GTFS id of the stop where the event happened. Null between stops, and in version 1.
            from: payload.*.stop
          - name: spd
            description: Speed (metres per second).
            data_type: double
            from: payload.*.spd
            # The limits of spd and dl only keep sums from overflowing.
            min: -1000000
            max: 1000000
          - name: dl
            description: The vehicle's own estimate of how far it is ahead of the timetable (seconds). Negative when late.
            data_type: integer
            from: payload.*.dl
            min: -2000000000
            max: 2000000000
          - name: latitude
            description: The vehicle's latitude as sent (degrees, WGS 84). Null if it has no location.
            data_type: double
            from: payload.*.lat
          - name: longitude
            description: The vehicle's longitude as sent (degrees, WGS 84). Null if it has no location.
            data_type: double
            from: payload.*.long
          - name: ttarr
            description: The timetable's arrival at the stop, in UTC. Only stop events have it.
            data_type: timestamp
            from: payload.*.ttarr
          - name: ttdep
            description: The timetable's departure from the stop, in UTC. Only stop events have it.
            data_type: timestamp
            from: payload.*.ttdep
