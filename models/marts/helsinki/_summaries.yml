models:
  - name: helsinki_fleet_windows
    description: >-
      One row per mode and five-minute window that has a position. A window ends every 30 seconds, so windows overlap
      and must not be added up. Windows that end after the newest position are still filling.
    tests:
      - unique: { columns: [window_end_utc, transport_mode] }
      - expression: { expression: active_vehicles between 1 and position_count }
    columns:
      - &window_end_utc
        name: window_end_utc
        data_type: timestamp
        description: The window's end, in UTC. A position at this instant is not in the window.
        tests: [not_null]
      - &transport_mode
        name: transport_mode
        data_type: text
        description: The kind of vehicle, such as bus, tram, metro, train or ferry.
        tests: [not_null]
      - name: window_start_utc
        data_type: timestamp
        description: The window's start, in UTC. A position at this instant is in the window.
      - &window_end_local
        name: window_end_local
        data_type: timestamp
        description: The window's end in Helsinki time.
      - name: last_position_at_utc
        data_type: timestamp
        description: The time of the window's newest position, in UTC.
      - &active_vehicles
        name: active_vehicles
        data_type: bigint
        description: The number of different vehicles that reported a position.
      - &position_count
        name: position_count
        data_type: bigint
        description: The number of positions reported.
      - &speed_count
        name: speed_count
        data_type: bigint
        description: Positions with a known speed.
      - &speed_sum_kmh
        name: speed_sum_kmh
        data_type: double
        description: The sum of the known speeds (km/h).
      - &avg_speed_kmh
        name: avg_speed_kmh
        data_type: double
        description: The mean of the known speeds (km/h). Standing vehicles are included.
      - &delay_count
        name: delay_count
        data_type: bigint
        description: Positions with a known delay.
      - &delay_sum_seconds
        name: delay_sum_seconds
        data_type: bigint
        description: The sum of the delays of the positions (seconds). Late is positive.
      - &avg_delay_seconds
        name: avg_delay_seconds
        data_type: double
        description: The mean delay of the positions (seconds). Late is positive. Null if no delay is known.
      - &on_time_1min_count
        name: on_time_1min_count
        data_type: bigint
        description: Positions that are at most 60 seconds late or early.
      - &on_time_1min_share
        name: on_time_1min_share
        data_type: double
        description: The share (0 to 1) of positions with a known delay that are at most 60 seconds late or early.
      - &on_time_2min_count
        name: on_time_2min_count
        data_type: bigint
        description: Positions that are at most 120 seconds late or early.
      - &on_time_2min_share
        name: on_time_2min_share
        data_type: double
        description: The share (0 to 1) of positions with a known delay that are at most 120 seconds late or early.
      - &on_time_3min_count
        name: on_time_3min_count
        data_type: bigint
        description: Positions that are at most 180 seconds late or early.
      - &on_time_3min_share
        name: on_time_3min_share
        data_type: double
        description: The share (0 to 1) of positions with a known delay that are at most 180 seconds late or early.

  - name: helsinki_route_windows
    description: >-
      One row per route and five-minute window in which it has a position. It marks the best and the worst route of each mode.
    tests:
      - unique: { columns: [window_end_utc, transport_mode, route_id] }
    columns:
      - *window_end_utc
      - *transport_mode
      - &route_id
        name: route_id
        data_type: text
        description: The route's id in HSL's GTFS feed.
      - &route_label
        name: route_label
        data_type: text
        description: The route number shown on the vehicles. If they show none, this is the route's id.
      - *active_vehicles
      - *delay_count
      - *delay_sum_seconds
      - *avg_delay_seconds
      - *on_time_1min_count
      - *on_time_1min_share
      - *on_time_2min_count
      - *on_time_2min_share
      - *on_time_3min_count
      - *on_time_3min_share
      - name: abs_delay_sum_seconds
        data_type: bigint
        description: The sum of the distances from the timetable (seconds). Early and late both count as positive.
      - name: avg_abs_delay_seconds
        data_type: double
        description: The mean distance from the timetable (seconds). Early and late both count as positive.
      - name: is_ranked
        data_type: boolean
        description: True if the route is in service and five or more of its positions have a known delay.
      - name: is_best
        data_type: boolean
        description: True for the ranked route with the smallest avg_abs_delay_seconds in its window and mode.
      - name: is_worst
        data_type: boolean
        description: True for the ranked route with the largest avg_abs_delay_seconds in its window and mode.
      - *window_end_local
      - &is_in_service
        name: is_in_service
        data_type: boolean
        description: >-
          False if all of the route's runs were signed "Ei linjalla" (not in service). If only some were, the row leaves
          those runs out.

  - name: helsinki_route_days
    description: One row per operating day and route, with its vehicles, stops, delay and punctuality.
    tests:
      - unique: { columns: [operating_day, transport_mode, route_id] }
    columns:
      - &operating_day
        name: operating_day
        data_type: date
        description: The timetable day of the journeys. It runs past midnight. If a message has none, this is its date in Helsinki.
        tests: [not_null]
      - *transport_mode
      - *route_id
      - *route_label
      - &vehicle_count
        name: vehicle_count
        data_type: bigint
        description: The number of different vehicles seen.
      - name: stop_count
        data_type: bigint
        description: The number of different stops at which a vehicle was seen.
      - name: vehicles_per_stop
        data_type: double
        description: vehicle_count divided by stop_count. Null if no stop was seen.
      - *position_count
      - *speed_count
      - *speed_sum_kmh
      - *avg_speed_kmh
      - *delay_count
      - *delay_sum_seconds
      - *avg_delay_seconds
      - *on_time_1min_count
      - *on_time_1min_share
      - *on_time_2min_count
      - *on_time_2min_share
      - *on_time_3min_count
      - *on_time_3min_share
      - &departure_count
        name: departure_count
        data_type: bigint
        description: >-
          Departures from a stop. A vehicle that passes without stopping makes no departure.
          Null if the mode sent no stop events that day. Metro and ferries send none.
      - &departure_delay_count
        name: departure_delay_count
        data_type: bigint
        description: >-
          Departures with a known delay. A departure's delay is its time minus the timetable's time. If the message has no
          timetable time, the vehicle's own estimate is used.
      - &departure_delay_sum_seconds
        name: departure_delay_sum_seconds
        data_type: bigint
        description: The sum of the delays of the departures (seconds). Late is positive.
      - &avg_departure_delay_seconds
        name: avg_departure_delay_seconds
        data_type: double
        description: The mean delay of the departures (seconds). Late is positive. Null if no delay is known.
      - name: departure_on_time_1min_count
        data_type: bigint
        description: Departures that are at most 60 seconds late or early.
      - name: departure_on_time_1min_share
        data_type: double
        description: The share (0 to 1) of departures with a known delay that are at most 60 seconds late or early.
      - name: departure_on_time_2min_count
        data_type: bigint
        description: Departures that are at most 120 seconds late or early.
      - name: departure_on_time_2min_share
        data_type: double
        description: The share (0 to 1) of departures with a known delay that are at most 120 seconds late or early.
      - name: departure_on_time_3min_count
        data_type: bigint
        description: Departures that are at most 180 seconds late or early.
      - name: departure_on_time_3min_share
        data_type: double
        description: The share (0 to 1) of departures with a known delay that are at most 180 seconds late or early.
      - name: route_key
        data_type: text
        description: The row of dim_routes that was valid on the operating day. Null if there is none.
      - name: route_short_name
        data_type: text
        description: The route's short name in GTFS on that day.
      - name: route_long_name
        data_type: text
        description: The route's long name in GTFS on that day.
      - *is_in_service

  - name: helsinki_busiest_stops
    description: >-
      One row per operating day, mode and stop at which a vehicle was seen, ranked within the day.
      Runs that are not in service give no arrival, departure or rank.
    tests:
      - unique: { columns: [operating_day, transport_mode, stop_id] }
    columns:
      - *operating_day
      - *transport_mode
      - name: stop_id
        data_type: text
        description: The stop's id in HSL's GTFS feed.
        tests: [not_null]
      - name: stop_key
        data_type: text
        description: The row of dim_stops that was valid on the operating day. Null if there is none.
      - name: stop_name
        data_type: text
        description: The stop's name in GTFS on that day. If GTFS does not have the stop, this is its id.
      - name: latitude
        data_type: double
        description: Degrees (WGS 84), from GTFS. If GTFS has none, this is the mean of the vehicles' positions at the stop.
      - name: longitude
        data_type: double
        description: Degrees (WGS 84), from GTFS. If GTFS has none, this is the mean of the vehicles' positions at the stop.
      - name: busy_rank
        data_type: integer
        description: >-
          1 for the stop with the most departures that day. Arrivals break a tie, and then vehicles. Equal stops share a rank.
          Null if no vehicle in service was seen, or if the stop's departures are unknown. If departures are unknown at every
          stop, the stops are ranked by vehicles.
      - name: arrival_count
        data_type: bigint
        description: >-
          Arrivals at the stop. A visit counts once, from its ARS event or, if there is none, its ARR event.
          Null if the mode sent no stop events that day. Metro and ferries send none.
      - *departure_count
      - *vehicle_count
      - name: route_count
        data_type: bigint
        description: The number of different routes seen.
      - *departure_delay_count
      - *departure_delay_sum_seconds
      - *avg_departure_delay_seconds

  - name: helsinki_fleet_hours
    description: One row per mode and hour that has a position, with the vehicles on the road.
    tests:
      - unique: { columns: [hour_start_utc, transport_mode] }
    columns:
      - name: hour_start_utc
        data_type: timestamp
        description: The hour's start in UTC.
        tests: [not_null]
      - *transport_mode
      - name: hour_start_local
        data_type: timestamp
        description: The hour's start in Helsinki time. It repeats when the clocks go back.
      - name: local_date
        data_type: date
        description: The calendar date in Helsinki.
      - name: local_hour
        data_type: integer
        description: The hour in Helsinki, 0 to 23.
      - *active_vehicles
      - *position_count
      - *speed_count
      - *speed_sum_kmh
      - *avg_speed_kmh
      - *delay_count
      - *delay_sum_seconds
      - *avg_delay_seconds
      - *on_time_1min_count
      - *on_time_1min_share
      - *on_time_2min_count
      - *on_time_2min_share
      - *on_time_3min_count
      - *on_time_3min_share
