# yaml-language-server: $schema=../schemas/dashboard.json
title: Seoul transfer hubs
description: Stations where lines meet. Counts are at the gates, so a change between trains is not counted.
order: 2

models:
  seoul_transfer_hubs_hourly:
    time: month_start
    dimensions:
      month_start: Month
      line_name: Line
      station_name: Station
    # A month has many rows. The difference of the two distinct sums counts its days once, whatever the filter.
    metrics:
      daily_passengers:
        label: Passengers per day
        sql: 1.0 * sum(passengers) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_alightings:
        label: Alightings per day
        sql: 1.0 * sum(alightings) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_boardings:
        label: Boardings per day
        sql: 1.0 * sum(boardings) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      daily_net_inflow:
        label: Net inflow per day
        sql: 1.0 * sum(net_inflow) / (sum(distinct month_end_day) - sum(distinct month_start_day))
      total_passengers: { label: Passengers, sql: sum(passengers) }

filters:
  - { title: Period, type: period }
  - { title: Stations, column: station_name }

charts:
  - title: Top 15 transfer hubs
    description: Boardings and alightings on all lines of the station.
    type: bar
    model: seoul_transfer_hubs_hourly
    by: station_name
    metrics: daily_passengers
    top: 15

  - title: Top 10 by morning alightings
    description: From 07:00 to 09:00, on an average day.
    type: table
    model: seoul_transfer_hubs_hourly
    by: station_name
    metrics: [daily_alightings, daily_boardings, daily_net_inflow]
    where: is_morning_peak
    top: 10

  - title: Net inflow by hour
    description: Alightings minus boardings. Above zero, more people arrive at the hubs than leave.
    type: line
    model: seoul_transfer_hubs_hourly
    by: hour_of_day
    metrics: daily_net_inflow
    unit: People on an average day

  - title: Each line's share
    description: Passengers by the line whose gates they used.
    type: pie
    model: seoul_transfer_hubs_hourly
    by: line_name
    metrics: total_passengers
