models:
  - name: seoul_station_map
    description: One row per month, line and station, with the station's place. It is made for a map.
    tests:
      - unique: { columns: [month_start, line_name, station_name] }
    columns:
      - name: month_start
        data_type: date
        description: The first day of the month.
      - name: line_name
        data_type: text
        description: The published label of the line.
      - name: station_name
        data_type: text
        description: The station.
      - name: latitude
        data_type: double
        description: The latitude of the station, in degrees; null if unknown.
      - name: longitude
        data_type: double
        description: The longitude of the station, in degrees; null if unknown.
      - name: passengers
        data_type: bigint
        description: Card entries and exits in the month.
      - name: morning_net_inflow
        data_type: bigint
        description: Card exits minus entries in the morning rush hours of the month.
      - name: month_start_day
        data_type: integer
        description: Days from 1970-01-01 to the first day of the month.
      - name: month_end_day
        data_type: integer
        description: Days from 1970-01-01 to the first day of the next month.
