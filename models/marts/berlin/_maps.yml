models:
  - name: berlin_station_map
    description: One row per day, station and line, with the station's place. Only days with a change file count. It is made for a map.
    tests:
      - unique: { columns: [service_date, eva, station_name, line_name] }
    columns:
      - name: service_date
        data_type: date
        description: The day of the departures, in Berlin time.
      - name: eva
        data_type: bigint
        description: The station's EVA number.
      - name: station_name
        data_type: text
        description: The station.
      - name: line_name
        data_type: text
        description: The line.
      - name: latitude
        data_type: double
        description: The latitude of the station, in degrees; null if unknown.
      - name: longitude
        data_type: double
        description: The longitude of the station, in degrees; null if unknown.
      - name: passenger_departures
        data_type: bigint
        description: The number of departures that passengers could board.
      - name: passenger_departure_delay_minutes
        data_type: bigint
        description: The sum of their delays, in minutes. A departure without a reported time counts as 0.

  - name: berlin_network_map
    description: One row per pair of neighbouring stations and direction, with both places. It is made for a map.
    tests:
      - unique: { columns: [from_eva, to_eva] }
    columns:
      - name: from_eva
        data_type: bigint
        description: The station that the train leaves.
      - name: to_eva
        data_type: bigint
        description: The station at which it stops next.
      - name: from_latitude
        data_type: double
        description: The latitude of the first station, in degrees; null if unknown.
      - name: from_longitude
        data_type: double
        description: The longitude of the first station, in degrees; null if unknown.
      - name: to_latitude
        data_type: double
        description: The latitude of the second station, in degrees; null if unknown.
      - name: to_longitude
        data_type: double
        description: The longitude of the second station, in degrees; null if unknown.
