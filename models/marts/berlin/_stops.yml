models:
  - name: fct_berlin_stops
    description: One row per stop id, which is one call of one trip at a station, with its plan and its latest changes.
    tests:
      - unique: { columns: [trip_date, stop_id] } # the day is part of the id; naming it lets the test read new days only
    columns:
      - name: stop_id
        data_type: text
        description: Deutsche Bahn's id, made of trip, start time and stop index.
        tests: [not_null]
      - name: trip_id
        data_type: text
        description: The stop id without its index, which is one run of a train on one day.
      - name: trip_date
        data_type: date
        description: The day on which the trip starts. The table is rebuilt by this day.
        tests: [not_null]
      - name: stop_index
        data_type: integer
        description: The stop's place on the trip, from 1. Added stops have 100 and up.
      - name: eva
        data_type: bigint
        description: The station's main EVA number; null if its name is unmatched.
        tests:
          - relationships: { to: ref('dim_berlin_stations'), field: eva }
      - name: station_name
        data_type: text
        description: The station's name, or its name in the XML if that is unmatched.
        tests: [not_null]
      - name: train_key
        data_type: text
        description: The train. It joins to dim_berlin_trains.
        tests: [not_null]
      - name: category
        data_type: text
        description: The kind of train, such as S, RE, ICE or Bus.
      - name: train_number
        data_type: text
        description: The train's number.
      - name: line_name
        data_type: text
        description: The line, such as S5, RE1 or Bus S7; the category if there is no line.
        tests: [not_null]
      - name: scheduled_hour
        data_type: timestamp
        description: The hour of the planned departure, or of the arrival if there is none. It joins to dim_berlin_time.
      - name: planned_arrival_at
        data_type: timestamp
        description: The planned arrival, in local time; null at a trip's first stop.
      - name: changed_arrival_at
        data_type: timestamp
        description: The last reported arrival, in local time. A cancelled arrival may keep one.
      - name: arrival_delay_minutes
        data_type: integer
        description: Minutes late, negative if early; null if no change is reported or the arrival is cancelled.
      - name: planned_arrival_platform
        data_type: text
        description: The planned platform of the arrival.
      - name: changed_arrival_platform
        data_type: text
        description: The last reported platform of the arrival.
      - name: is_arrival_cancelled
        data_type: boolean
        description: Whether the arrival's latest status is cancelled.
      - name: planned_departure_at
        data_type: timestamp
        description: The planned departure, in local time; null at a trip's last stop.
      - name: changed_departure_at
        data_type: timestamp
        description: The last reported departure, in local time. A cancelled departure may keep one.
      - name: departure_delay_minutes
        data_type: integer
        description: Minutes late, negative if early; null if no change is reported or the departure is cancelled.
      - name: planned_departure_platform
        data_type: text
        description: The planned platform of the departure.
      - name: changed_departure_platform
        data_type: text
        description: The last reported platform of the departure.
      - name: is_departure_cancelled
        data_type: boolean
        description: Whether the departure's latest status is cancelled.
      - name: is_cancelled
        data_type: boolean
        description: Whether the arrival or the departure is cancelled.
        tests: [not_null]
      - name: cancelled_at
        data_type: timestamp
        description: When the cancellation was announced, in local time; null if there is none or it was revoked.
      - name: is_unplanned
        data_type: boolean
        description: No plan file has the stop, but a change gives its planned times.
        tests: [not_null]
      - name: allows_alighting
        data_type: boolean
        description: Whether an arrival is planned and passengers may get off.
      - name: allows_boarding
        data_type: boolean
        description: Whether a departure is planned and passengers may get on.
      - name: previous_eva
        data_type: bigint
        description: The station before this one on the planned path, if station_data.json has it.
      - name: next_eva
        data_type: bigint
        description: The station after this one on the planned path, if station_data.json has it.
      - name: continues_as_trip_id
        data_type: text
        description: At a trip's last stop, the trip that the same train runs next, as on the ring line.
      - name: snapshot_at
        data_type: timestamp
        description: The time of the latest plan snapshot with the stop, in local time. For an unplanned stop, the latest change snapshot.
        tests: [not_null]
      - name: snapshot_date
        data_type: date
        description: The day of snapshot_at.
      - name: change_snapshot_at
        data_type: timestamp
        description: The latest change snapshot with the stop, in local time.
      - name: is_arrival_forecast
        data_type: boolean
        description: Whether changed_arrival_at is a forecast, because the last snapshot that reported it was taken before that time. Null if the delay is null.
      - name: is_departure_forecast
        data_type: boolean
        description: Whether changed_departure_at is a forecast, because the last snapshot that reported it was taken before that time. Null if the delay is null.

  - name: berlin_orphan_changes
    description: One row per day and station file, counting the changed stops that are left out because they have no planned time.
    tests:
      - unique: { columns: [trip_date, file_slug] }
    columns:
      - name: trip_date
        data_type: date
        description: The day on which the trip starts. The table is rebuilt by this day.
        tests: [not_null]
      - name: file_slug
        data_type: text
        description: The station's part of the change files' name.
        tests: [not_null]
      - name: orphan_stops
        data_type: bigint
        description: Stop ids that are left out.
      - name: cancelled_orphan_stops
        data_type: bigint
        description: The stop ids that are left out and whose latest status is cancelled.
