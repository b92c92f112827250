models:
  - name: berlin_network_edges
    description: One row per pair of stations and direction. A train is planned to stop at the first station and then at the second.
    tests:
      - unique: { columns: [from_eva, to_eva] }
    columns:
      - name: from_eva
        data_type: bigint
        description: The station that the train leaves.
        tests:
          - not_null
          - relationships: { to: ref('dim_berlin_stations'), field: eva }
      - name: to_eva
        data_type: bigint
        description: The station at which it stops next.
        tests:
          - not_null
          - relationships: { to: ref('dim_berlin_stations'), field: eva }
      - name: line_names
        data_type: text
        description: The lines that run from the one to the other, joined by commas.
      - name: first_trip_date
        data_type: date
        description: The first day with such a trip.
      - name: last_trip_date
        data_type: date
        description: The last day with such a trip.
      - name: from_station_name
        data_type: text
        description: The name of from_eva.
      - name: to_station_name
        data_type: text
        description: The name of to_eva.
      - name: distance_metres
        data_type: integer
        description: The great-circle distance, in metres.

  - name: berlin_connections
    description: One row per hop of a train or bus. A hop runs from one stop to the next stop that has a published or estimated time.
    tests:
      - unique: { columns: [trip_date, trip_id, is_diverted, hop_number] }
    columns:
      - name: trip_date
        data_type: date
        description: The day on which the trip starts. The table is rebuilt by this day.
        tests: [not_null]
      - name: trip_id
        data_type: text
        description: The trip, as in fct_berlin_stops.
        tests: [not_null]
      - name: is_diverted
        data_type: boolean
        description: The hop is on the course with added stops. Such a trip also has the hops of its planned course.
      - name: hop_number
        data_type: integer
        description: The hop's place on the trip, from 1.
        tests: [not_null]
      - name: line_name
        data_type: text
        description: The line, such as S5, RE1 or Bus S7; the category if there is no line.
        tests: [not_null]
      - name: train_number
        data_type: text
        description: The train's number.
      - name: from_eva
        data_type: bigint
        description: The station that the hop leaves.
        tests: [not_null]
      - name: to_eva
        data_type: bigint
        description: The station that it reaches. The train may stop at stations without a time in between.
        tests: [not_null]
      - name: planned_departure_at
        data_type: timestamp
        description: The planned departure, in local time.
        tests: [not_null]
      - name: planned_arrival_at
        data_type: timestamp
        description: The planned arrival, in local time.
        tests: [not_null]
      - name: departure_delay_minutes
        data_type: integer
        description: Minutes late on leaving; null if unreported or cancelled.
      - name: arrival_delay_minutes
        data_type: integer
        description: Minutes late on arriving; null if unreported or cancelled.
      - name: planned_departure_platform
        data_type: text
        description: The planned platform at from_eva.
      - name: changed_departure_platform
        data_type: text
        description: The last reported platform at from_eva.
      - name: is_departure_cancelled
        data_type: boolean
        description: The departure is cancelled. An estimated stop counts as cancelled if the published arrival or departure next to it is.
      - name: is_arrival_cancelled
        data_type: boolean
        description: The arrival is cancelled. An estimated stop counts as cancelled if the published arrival or departure next to it is.
      - name: is_departure_unplanned
        data_type: boolean
        description: The stop at from_eva is in no plan file, only in change files.
      - name: is_arrival_unplanned
        data_type: boolean
        description: The stop at to_eva is in no plan file, only in change files.
      - name: is_departure_estimated
        data_type: boolean
        description: No file has the stop at from_eva, so its time and delay come from the stops around it.
      - name: is_arrival_estimated
        data_type: boolean
        description: No file has the stop at to_eva, so its time and delay come from the stops around it.
      - name: allows_boarding
        data_type: boolean
        description: Passengers may get on at from_eva.
      - name: allows_alighting
        data_type: boolean
        description: Passengers may get off at to_eva.
      - name: continues_as_trip_id
        data_type: text
        description: On a trip's last hop, the trip that the same train runs next.
