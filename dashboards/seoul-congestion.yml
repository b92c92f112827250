# yaml-language-server: $schema=../schemas/dashboard.json
title: Seoul congestion
description: When and where Seoul's subway is busiest. Counts are card entries and exits, not people on trains.
order: 1

models:
  seoul_congestion_hourly:
    time: month_start
    dimensions:
      month_start: Month
      line_name: Line
      station_name: Station
      kind_of_hour:
        label: Kind of hour
        sql: case when is_rush_hour then 'Rush hours' else 'Other hours' end
    # A month has many rows. The difference of the two distinct sums counts its days once, whatever the filter.
    metrics:
      daily_boardings:
        label: Boardings
        sql: 1.0 * sum(boardings) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_alightings:
        label: Alightings
        sql: 1.0 * sum(alightings) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_passengers:
        label: Passengers per day
        sql: 1.0 * sum(passengers) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      hourly_passengers:
        label: Passengers per hour
        sql: >-
          1.0 * sum(passengers) / (sum(distinct month_end_day) - sum(distinct month_start_day))
          / count(distinct hour_of_day)
      rush_share:
        label: Rush-hour share
        sql: 1.0 * sum(case when is_rush_hour then passengers else 0 end) / nullif(sum(passengers), 0)
        format: percent
      total_passengers: { label: Passengers, sql: sum(passengers) }
      stations: { label: Stations, sql: count(distinct station_name) }

  seoul_station_map:
    time: month_start
    coordinates: [latitude, longitude]
    dimensions:
      station_name: Station
    metrics:
      daily_passengers:
        label: Passengers per day
        sql: 1.0 * sum(passengers) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_net_inflow:
        label: Morning net inflow
        sql: 1.0 * sum(morning_net_inflow) / (sum(distinct month_end_day) - sum(distinct month_start_day))

filters:
  - { title: Period, type: period }
  - { title: Lines, column: line_name }
  - { title: Stations, column: station_name }

charts:
  - title: Passengers
    type: number
    model: seoul_congestion_hourly
    metrics: total_passengers
    unit: boardings and alightings

  - title: Passengers per day
    type: number
    model: seoul_congestion_hourly
    metrics: daily_passengers
    unit: on an average day

  - title: Rush-hour share
    type: number
    model: seoul_congestion_hourly
    metrics: rush_share
    unit: 07–09 and 18–20

  - title: Stations
    type: number
    model: seoul_congestion_hourly
    metrics: stations
    unit: with counts

  - title: Where the morning crowd goes
    description: Net inflow is alightings minus boardings from 07:00 to 09:00, on an average day. People leave the blue stations and arrive at the orange ones.
    type: map
    model: seoul_station_map
    by: station_name
    metrics: [daily_net_inflow, daily_passengers]
    breaks: [-2500, -500, 500, 2500]
    width: 12

  - title: Average boardings and alightings by hour
    type: line
    model: seoul_congestion_hourly
    by: hour_of_day
    metrics: [daily_boardings, daily_alightings]
    unit: People on an average day

  - title: Ten busiest stations
    type: bar
    model: seoul_congestion_hourly
    by: station_name
    metrics: daily_passengers
    top: 10

  - title: Passengers by station and hour of day
    description: On an average day, at the 15 busiest stations.
    type: heatmap
    model: seoul_congestion_hourly
    by: hour_of_day
    series: station_name
    metrics: daily_passengers
    top: 15
    unit: Passengers
    width: 8

  - title: Rush hours and other hours
    description: Passengers per hour. There are 4 rush hours and 20 other hours, which include the night.
    type: bar
    model: seoul_congestion_hourly
    by: kind_of_hour
    metrics: hourly_passengers
    width: 4
