models:
  - name: fct_helsinki_vehicle_positions
    description: One row a vehicle and instant at which it reported its position on a journey.
    config:
      indexes: [{ columns: [bucket_start_utc] }]
    tests:
      - unique: { columns: [event_at_utc, vehicle_id] }
    columns:
      - &event_at_utc
        name: event_at_utc
        data_type: timestamp
        description: The vehicle's own time of the event, in UTC.
        tests: [not_null]
      - &vehicle_id
        name: vehicle_id
        data_type: text
        description: The topic's operator and vehicle number, as in 22/634.
        tests: [not_null]
      - &transport_mode
        name: transport_mode
        data_type: text
        description: The mode as the topic names it, such as bus, tram, metro, train or ferry.
        tests: [not_null]
      - &operating_day
        name: operating_day
        data_type: date
        description: The timetable day of the journey, which runs past midnight. The event's local date if the message has none.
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
        description: The row of dim_routes that was valid on the operating day; null if there is none.
      - &route_label
        name: route_label
        data_type: text
        description: The number shown on the vehicle.
      - &direction_id
        name: direction_id
        data_type: integer
        description: 0 or 1, as in GTFS; the feed's own 1 and 2.
      - &journey_start_time
        name: journey_start_time
        data_type: text
        description: The journey's scheduled start, as local HH:MM.
      - &stop_id
        name: stop_id
        data_type: text
        description: The stop that the payload names; null between stops and in version 1 of the feed.
      - &stop_key
        name: stop_key
        data_type: text
        description: The row of dim_stops that was valid on the operating day; null if there is none.
      - &latitude
        name: latitude
        data_type: double
        description: The vehicle's latitude in degrees (WGS 84); null if unknown.
      - &longitude
        name: longitude
        data_type: double
        description: The vehicle's longitude in degrees (WGS 84); null if unknown.
      - &speed_kmh
        name: speed_kmh
        data_type: double
        description: Speed in km/h; null if unknown.
      - &delay_seconds
        name: delay_seconds
        data_type: integer
        description: Seconds behind the timetable, negative when early; null if unknown.

  - name: fct_helsinki_stop_events
    description: One row a vehicle, instant and kind of event at a stop.
    config:
      indexes: [{ columns: [hour_start_utc] }]
    tests:
      - unique: { columns: [event_at_utc, vehicle_id, event_type] }
    columns:
      - *event_at_utc
      - *vehicle_id
      - name: event_type
        data_type: text
        description: DUE due soon, ARR entering, ARS arrived, DOO and DOC doors, WAIT waiting, PDE ready, DEP departed, PAS passing.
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
