vars:
  # A station is "mixed" unless (exits - entries) / (exits + entries) is at least this far from 0 in both rushes.
  seoul_character_net_share: 0.1
  # A month warns if it has less than this share of the stations of a neighbouring month.
  seoul_min_station_share: 0.8

models:
  - name: fct_seoul_ridership
    description: >-
      One row per month, line, station and hour: card entries and exits at the gates, not people on trains. An hour that
      no file reports has no row.
    tests:
      - unique_hours: { columns: [month_start, line_name, station_name] }
      - reconciles_with_seoul_source
    columns:
      - name: month_start
        description: The first day of the month.
        data_type: date
      - name: line_name
        description: The published line label, which is a track section. The stages of line 9 are all 9호선.
        data_type: text
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
        tests: [not_null]
      - name: hour_of_day
        description: The hour in Korean time, 0 to 23. 7 means 07:00 to 08:00.
        data_type: integer
      - name: boardings
        description: Card entries in this hour, summed over the month.
        data_type: integer
        tests: [not_null]
      - name: alightings
        description: Card exits in this hour, summed over the month.
        data_type: integer
        tests: [not_null]

  - name: dim_seoul_stations
    description: One row per station that has ridership, with its lines, place and character.
    columns:
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
        tests: [not_null, unique]
      - name: is_transfer
        description: Whether passengers can change lines here today, even to a line that publishes no counts.
        data_type: boolean
        tests: [not_null]
      - name: line_count
        description: The number of lines that stop here.
        data_type: integer
      - name: lines
        description: The lines that stop here, as passengers know them, separated by commas.
        data_type: text
      - name: line_labels
        description: The station's values of line_name in the facts, separated by commas.
        data_type: text
      - name: latitude
        description: Degrees north (WGS 84); null if the station list lacks the station or puts it outside Korea.
        data_type: double
      - name: longitude
        description: Degrees east (WGS 84); null if the station list lacks the station or puts it outside Korea.
        data_type: double
      - name: station_character
        description: >-
          business if people arrive in the morning rush and leave in the evening rush. residential if they leave in the
          morning and arrive in the evening. Otherwise mixed. Both net shares must reach the var seoul_character_net_share.
        data_type: text
        tests:
          - accepted_values: { values: [business, residential, mixed] }
      - name: morning_net_share
        description: (exits - entries) / (exits + entries) in the morning rush of all months, -1 to 1.
        data_type: double
      - name: evening_net_share
        description: (exits - entries) / (exits + entries) in the evening rush of all months, -1 to 1.
        data_type: double
      - name: first_month
        description: The first day of the first month with counts.
        data_type: date
      - name: last_month
        description: The first day of the last month with counts.
        data_type: date

  - name: seoul_congestion_hourly
    description: >-
      One row per month, line, station and hour, with daily averages and a congestion index. Over several rows, divide
      sums instead of averaging the averages.
    tests:
      - unique_hours: { columns: [month_start, line_name, station_name] }
      - reconciles_with_seoul_source
    columns:
      - name: month_start
        description: The first day of the month.
        data_type: date
      - name: line_name
        description: The published line label, which is a track section. The stages of line 9 are all 9호선.
        data_type: text
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
      - name: hour_of_day
        description: The hour in Korean time, 0 to 23. 7 means 07:00 to 08:00.
        data_type: integer
      - name: time_term
        description: The hour as a label, from 00시-01시 to 23시-24시.
        data_type: text
      - name: is_rush_hour
        description: Whether the hour is 7, 8, 18 or 19.
        data_type: boolean
      - name: is_morning_peak
        description: Whether the hour lies between 07:00 and 09:00.
        data_type: boolean
      - name: boardings
        description: Card entries in this hour, summed over the month.
        data_type: integer
      - name: alightings
        description: Card exits in this hour, summed over the month.
        data_type: integer
      - name: passengers
        description: Card entries plus exits in this hour, summed over the month.
        data_type: integer
      - name: days_in_month
        description: Days in the month. It repeats on every row, so do not sum it.
        data_type: integer
      - name: month_start_day
        description: The first day of the month, in days since 1970. See month_end_day.
        data_type: integer
      - name: month_end_day
        description: >-
          The first day of the next month, in days since 1970. For a daily average over several rows, divide by
          sum(distinct month_end_day) - sum(distinct month_start_day), which is the number of days that they cover.
        data_type: integer
      - name: avg_daily_boardings
        description: Card entries in this hour on an average day of the month.
        data_type: double
      - name: avg_daily_alightings
        description: Card exits in this hour on an average day of the month.
        data_type: double
      - name: avg_daily_passengers
        description: Card entries plus exits in this hour on an average day of the month.
        data_type: double
      - name: typical_hour_passengers
        description: Passengers in the mean hour from 06:00 to 24:00 of the same month, line and station.
        data_type: double
      - name: congestion_index
        description: >-
          Passengers as a multiple of the typical hour, so 2 is twice as busy; null if that is 0. Over several rows it
          is sum(passengers) / sum(typical_hour_passengers).
        data_type: double

  - name: seoul_transfer_hubs_hourly
    description: >-
      One row per month, line, transfer station and hour. Counts are at the gates, so a change between trains is not
      counted.
    tests:
      - unique_hours: { columns: [month_start, line_name, station_name] }
      - reconciles_with_seoul_hubs
    columns:
      - name: month_start
        description: The first day of the month.
        data_type: date
      - name: line_name
        description: The published line label, which is a track section. The stages of line 9 are all 9호선.
        data_type: text
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
      - name: hour_of_day
        description: The hour in Korean time, 0 to 23. 7 means 07:00 to 08:00.
        data_type: integer
      - name: time_term
        description: The hour as a label, from 00시-01시 to 23시-24시.
        data_type: text
      - name: is_rush_hour
        description: Whether the hour is 7, 8, 18 or 19.
        data_type: boolean
      - name: is_morning_peak
        description: Whether the hour lies between 07:00 and 09:00.
        data_type: boolean
      - name: boardings
        description: Card entries in this hour, summed over the month.
        data_type: integer
      - name: alightings
        description: Card exits in this hour, summed over the month.
        data_type: integer
      - name: passengers
        description: Card entries plus exits in this hour, summed over the month.
        data_type: integer
      - name: net_inflow
        description: Card exits minus entries. It is positive when more people arrive than leave.
        data_type: integer
      - name: days_in_month
        description: Days in the month. It repeats on every row, so do not sum it.
        data_type: integer
      - name: month_start_day
        description: The first day of the month, in days since 1970. See month_end_day.
        data_type: integer
      - name: month_end_day
        description: >-
          The first day of the next month, in days since 1970. For a daily average over several rows, divide by
          sum(distinct month_end_day) - sum(distinct month_start_day), which is the number of days that they cover.
        data_type: integer

  - name: seoul_transfer_hubs_monthly
    description: One row per month and transfer station, with its rank and its share of all traffic.
    tests:
      - unique: { columns: [month_start, station_name] }
      - reconciles_with_seoul_hubs
    columns:
      - name: month_start
        description: The first day of the month.
        data_type: date
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
      - name: hub_rank
        description: >-
          The place among the month's transfer stations by passengers; 1 is the busiest, and ties share a place.
        data_type: integer
      - name: boardings
        description: Card entries in the month, on all lines.
        data_type: bigint
      - name: alightings
        description: Card exits in the month, on all lines.
        data_type: bigint
      - name: passengers
        description: Card entries plus exits in the month, on all lines.
        data_type: bigint
      - name: days_in_month
        description: Days in the month. It repeats on every row, so do not sum it.
        data_type: integer
      - name: avg_daily_passengers
        description: Card entries plus exits on an average day of the month.
        data_type: double
      - name: network_passengers
        description: >-
          Card entries plus exits in the month at all stations, transfer or not. It repeats on every row of the month.
        data_type: bigint
      - name: traffic_share
        description: Passengers as a share of network_passengers, 0 to 1.
        data_type: double
        tests:
          - accepted_range: { min: 0, max: 1 }

  - name: subway_passengers_time
    description: >-
      One row per month, line, station and hour: fct_seoul_ridership with the column names that older dashboards use.
    tests:
      - unique_hours: { columns: [use_ym, line_no, station_name], hour: "cast(left(time_term, 2) as integer)" }
      - reconciles_with_seoul_source: { boardings: pass_in, alightings: pass_out, month: use_ym, source_month: use_ym }
    columns:
      - name: use_ym
        description: The month, as YYYYMM.
        data_type: text
      - name: line_no
        description: The published line label, which is a track section. The stages of line 9 are all 9호선.
        data_type: text
      - name: station_name
        description: The station's current name, without its bracketed sub-name.
        data_type: text
      - name: time_term
        description: The hour as a label, from 00시-01시 to 23시-24시.
        data_type: text
      - name: pass_in
        description: Card entries in this hour, summed over the month.
        data_type: integer
      - name: pass_out
        description: Card exits in this hour, summed over the month.
        data_type: integer
      - name: reg_date
        description: The day on which the publisher registered the counts.
        data_type: date
