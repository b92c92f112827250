vars:
  # The time zone of a feed that has no agency.txt, or a wrong one: { nyct: America/New_York }.
  gtfs_realtime_time_zones: {}
  # An update belongs to a scheduled trip only if that trip runs within this many hours of the poll.
  gtfs_realtime_match_hours: 12
  # A time counts as observed if it lies in the past, or at most this long after its poll.
  gtfs_realtime_observed_seconds: 120
  # A visit is on time from this early to this late, both included.
  gtfs_realtime_early_seconds: 60
  gtfs_realtime_late_seconds: 300
  # A longer time without a poll is a gap in the recording.
  gtfs_realtime_gap_seconds: 600
  # Excess wait is given where the scheduled headway is at most this long.
  gtfs_realtime_frequent_seconds: 720
  # Limits for a headway, as multiples of the scheduled one. A gap is also big if it is this many seconds too long.
  gtfs_realtime_bunched_ratio: 0.25
  gtfs_realtime_acceptable_ratio: 1.25
  gtfs_realtime_big_gap_ratio: 1.5
  gtfs_realtime_big_gap_seconds: 180
  # For trips that have only positions: how near a vehicle is when it is at a stop, and how far it may be off its way.
  gtfs_realtime_at_stop_metres: 30
  gtfs_realtime_off_route_metres: 200
  # A stop's time is interpolated between two positions that are at most this far apart.
  gtfs_realtime_position_gap_seconds: 300
  # A day gives a warning if fewer trips are matched, or fewer visits observed.
  gtfs_realtime_low_match_share: 0.7
  gtfs_realtime_low_observed_share: 0.5

sources:
  - name: gtfs_realtime
    description: Polls of any agency's GTFS-Realtime feed, one per file, in gtfs_realtime/<feed_id>/.
    tables:
      - name: polls
        description: One row per file, from its header.
        records: [header, response.header]
        # The settings of all tables. Some agencies put their JSON inside "response", so each path is there twice.
        <<: &every_table
          files: gtfs_realtime/**
          protobuf: { file: gtfs_realtime.proto, message: FeedMessage }
          reject_bad_files: true
          if_absent: ignore
          patterns: { $path: '^[^/]+/(?<feed>[^/]+(?<!\.zip|\.tar|\.tgz|\.gz))/' }
          examples: { $path: gtfs_realtime/<feed_id>/poll.pb }
        columns:
          - &feed { name: feed_id, from: $path.feed, description: The name of the feed's folder. }
          - <<: &moment
              name: polled_at
              data_type: bigint
              round_down: true
              required: true
              min: 1000000000
              max: 3000000000
              description: When the publisher made the poll, in seconds since 1970 (UTC).
            from: timestamp
          - { name: gtfs_realtime_version, required: true, description: The version of the standard. }

      - name: trip_updates
        description: One row per file and trip update. A file without entities gives one row without a trip.
        records: [entity.trip_update, response.entity.trip_update]
        <<: *every_table
        if_empty: ignore
        indexes: &by_time [{ columns: [polled_at] }]
        columns:
          - *feed
          - &polled { <<: *moment, from: [/response.header.timestamp, /header.timestamp] }
          - &path { name: path, from: $path, description: "The file, also if it lies in a zip or tar." }
          - &entity
            name: entity_number
            data_type: integer
            from: [/response.entity.$position, /entity.$position]
            description: The entity's place in the file, from 1.
          - &trip { name: trip_id, from: trip.trip_id, description: The feed's id of the trip. }
          - &route { name: route_id, from: trip.route_id, description: The feed's id of the route. }
          - &direction { name: direction_id, from: trip.direction_id, description: "The direction, as written." }
          - &date { name: start_date, from: trip.start_date, description: "The trip's service day, as in 20250131." }
          - &start { name: start_time, from: trip.start_time, description: "The trip's start, as in 25:10:00." }
          - &state
            name: trip_state
            from: trip.schedule_relationship
            description: A name such as CANCELED, or its number.
          - { name: copy_trip_id, from: trip_properties.trip_id, description: The own id of a DUPLICATED trip. }
          - { name: copy_start_date, from: trip_properties.start_date, description: The day of a DUPLICATED trip. }
          - { name: copy_start_time, from: trip_properties.start_time, description: The start of a DUPLICATED trip. }
          - &reporter
            name: reporter_id
            from: [vehicle.id, vehicle.label, trip.trip_id, /response.entity.id, /entity.id]
            description: The vehicle, or else the trip or the entity. It tells apart trips that have no start time.
          - { name: vehicle_id, from: [vehicle.id, vehicle.label], description: The vehicle's id or label. }

      # By far the largest table, so it repeats nothing of the trip.
      - name: stop_updates
        description: One row per file, trip update and stop. path and entity_number lead to the row of trip_updates.
        records: [entity.trip_update.stop_time_update, response.entity.trip_update.stop_time_update]
        <<: *every_table
        if_empty: ignore
        indexes: *by_time
        columns:
          - *polled
          - *path
          - *entity
          - { name: stop_state, from: schedule_relationship, description: "A name such as SKIPPED, or its number." }
          - { name: stop_sequence, data_type: bigint, description: The stop's number in stop_times.txt. }
          - { name: stop_id, description: The feed's id of the stop. }
          - name: arrival_time
            from: arrival.time
            <<: &time { data_type: bigint, round_down: true, description: Seconds since 1970 (UTC). }
          - { name: arrival_delay, from: arrival.delay, <<: *time, description: Seconds late. }
          - { name: departure_time, from: departure.time, <<: *time }
          - { name: departure_delay, from: departure.delay, <<: *time, description: Seconds late. }

      - name: vehicle_positions
        description: One row per file and vehicle. A file without entities gives one row without a vehicle.
        records: [entity.vehicle, response.entity.vehicle]
        <<: *every_table
        if_empty: ignore
        indexes: *by_time
        columns:
          - *feed
          - *polled
          - *trip
          - *route
          - *direction
          - *date
          - *start
          - *state
          - *reporter
          - name: vehicle_id
            from: [vehicle.id, vehicle.label, /response.entity.id, /entity.id]
            description: The vehicle's id, or else its label or the entity's id.
          - { name: vehicle_timestamp, from: timestamp, data_type: double, description: Seconds since 1970 (UTC). }
          - { name: latitude, from: position.latitude, data_type: double, description: Degrees (WGS 84). }
          - { name: longitude, from: position.longitude, data_type: double, description: Degrees (WGS 84). }
          - { name: bearing, from: position.bearing, data_type: double, description: Degrees clockwise from north. }
          - { name: speed, from: position.speed, data_type: double, description: Metres per second. }
          - { name: stop_id, description: The stop at which the vehicle is or will be next. }
          - { name: current_stop_sequence, data_type: bigint, description: That stop's number in stop_times.txt. }
          - { name: current_status, description: "A name such as STOPPED_AT, or its number." }
          - { name: occupancy_status, description: "A name such as FULL, or its number." }
