models:
  - name: fct_helsinki_vehicle_positions
    description: One row per vehicle and instant at which it reported its position on a journey.
    config:
      indexes: [{ columns: [bucket_start_utc] }]
    tests:
      - unique: { columns: [event_at_utc, vehicle_id] }
    columns:
      - &event_at_utc
        name: event_at_utc
        data_type: timestamp
        description: The time of the event by the vehicle's clock, in UTC.
        tests: [not_null]
      - &vehicle_id
        name: vehicle_id
        data_type: text
        description: The operator's number and the vehicle's number, as in 22/634.
        tests: [not_null]
      - &transport_mode
        name: transport_mode
        data_type: text
        description: The kind of vehicle, such as bus, tram, metro, train or ferry.
        tests: [not_null]
      - &operating_day
        name: operating_day
        data_type: date
        description: The timetable day of the journey. It runs past midnight. If the message has none, this is the date in Helsinki.
        tests: [not_null]
      - name: bucket_start_utc
        data_type: timestamp
        description: The start of the 30-second bucket that holds the event, in UTC.
      - &route_id
        name: route_id
        data_type: text
        description: The route's id in HSL's GTFS feed.
      - &route_key
        name: route_key
        data_type: text
        description: The row of dim_routes that was valid on the operating day. Null if there is none.
      - &route_label
        name: route_label
        data_type: text
        description: The route number shown on the vehicle.
      - &direction_id
        name: direction_id
        data_type: integer
        description: The direction, 0 or 1 as in GTFS. The messages call them 1 and 2.
      - &journey_start_time
        name: journey_start_time
        data_type: text
        description: The journey's start in the timetable, as HH:MM in Helsinki time.
      - &stop_id
        name: stop_id
        data_type: text
        description: The stop where the vehicle is. Null between stops, and in version 1 of HFP.
      - &stop_key
        name: stop_key
        data_type: text
        description: The row of dim_stops that was valid on the operating day. Null if there is none.
      - &latitude
        name: latitude
        data_type: double
        description: The vehicle's latitude (degrees, WGS 84). Null if the coordinates are missing, 0,0 or out of range.
      - &longitude
        name: longitude
        data_type: double
        description: The vehicle's longitude (degrees, WGS 84). Null if the coordinates are missing, 0,0 or out of range.
      - &speed_kmh
        name: speed_kmh
        data_type: double
        description: Speed (km/h). Null if unknown.
      - &delay_seconds
        name: delay_seconds
        data_type: integer
        description: The vehicle's own estimate of its delay (seconds). Negative when early, and null if unknown.
      - &is_in_service
        name: is_in_service
        data_type: boolean
        description: False if the run is signed "Ei linjalla" (not in service), with the route number 000.

  - name: fct_helsinki_stop_events
    description: >-
      One row per vehicle, instant and type of event at a stop. Every event is kept, so one arrival can have an ARR and an
      ARS row, and a vehicle that passes a stop has a DEP row too.
    config:
      indexes: [{ columns: [hour_start_utc] }, { columns: [operating_day, vehicle_id] }]
    tests:
      - unique: { columns: [event_at_utc, vehicle_id, event_type] }
    columns:
      - *event_at_utc
      - *vehicle_id
      - name: event_type
        data_type: text
        description: >-
          DUE (will soon arrive), ARR (enters the stop's area), ARS (has arrived), DOO (doors open), DOC (doors close),
          WAIT (waits), PDE (is ready to leave), PAS (passes without stopping) or DEP (leaves the stop's area).
        tests: [not_null]
      - *transport_mode
      - *operating_day
      - name: hour_start_utc
        data_type: timestamp
        description: The start of the hour that holds the event, in UTC.
      - *route_id
      - *route_key
      - *route_label
      - *direction_id
      - *journey_start_time
      - *stop_id
      - *stop_key
      - *latitude
      - *longitude
      - *speed_kmh
      - *delay_seconds
      - name: scheduled_arrival_utc
        data_type: timestamp
        description: The timetable's arrival at the stop, in UTC.
      - name: scheduled_departure_utc
        data_type: timestamp
        description: The timetable's departure from the stop, in UTC.
      - *is_in_service
