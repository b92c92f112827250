# yaml-language-server: $schema=../schemas/dashboard.json
title: Delays
description: Berlin's departures compared with the timetable, and Seoul's predicted travel times compared with the usual ones.
order: 3

models:
  berlin_delays_hourly:
    time: service_date
    dimensions:
      service_date: Day
      station_name: Station
      line_name: Line
    # Nothing is known about a day without a change file, so averages and shares leave its rows out.
    metrics:
      mean_delay:
        label: Average delay (minutes)
        sql: &mean_delay >-
          1.0 * sum(passenger_departure_delay_minutes)
          / nullif(sum(case when has_change_file then passenger_departures end), 0)
        format: decimal
      mean_delay_of_all:
        label: All passenger departures
        sql: *mean_delay
        format: decimal
      mean_delay_of_reported:
        label: Only those with a reported time
        sql: >-
          1.0 * sum(passenger_departure_delay_minutes)
          / nullif(sum(case when has_change_file then passenger_reported_departures end), 0)
        format: decimal
      reported_share:
        label: Share with a reported time
        sql: 1.0 * sum(passenger_reported_departures) / nullif(sum(passenger_departures), 0)
        format: percent
      cancelled_share:
        label: Cancelled share of planned stops
        sql: >-
          1.0 * sum(case when has_change_file then cancelled_stops end)
          / nullif(sum(case when has_change_file then planned_stops end), 0)
        format: percent
      total_departures: { label: Passenger departures, sql: sum(passenger_departures) }

  berlin_station_map:
    time: service_date
    coordinates: [latitude, longitude]
    dimensions:
      station_name: Station
    metrics:
      mean_delay:
        label: Average delay (minutes)
        sql: 1.0 * sum(passenger_departure_delay_minutes) / sum(passenger_departures)
        format: decimal
      total_departures: { label: Passenger departures, sql: sum(passenger_departures) }

  berlin_network_map:
    coordinates: [from_latitude, from_longitude, to_latitude, to_longitude]

  seoul_segment_delays:
    time: received_date
    dimensions:
      line_name: Line
      line_segment: { label: Segment, sql: "line_name || ' ' || segment" }
    metrics:
      # The usual time is the mean of all dates, so all delays add up to 0. Only the hours that were slower than usual count here.
      seconds_lost:
        label: Delay per prediction (seconds)
        sql: sum(greatest(total_delay_seconds, 0)) / sum(sample_count)
        format: decimal
      mean_countdown:
        label: Average countdown (seconds)
        sql: 1.0 * sum(total_seconds) / sum(sample_count)
      predictions: { label: Predictions, sql: sum(sample_count) }

filters:
  - { title: Period, type: period }
  - { title: Berlin stations, column: station_name, models: [berlin_delays_hourly, berlin_station_map] }
  - { title: Berlin lines, column: line_name, models: [berlin_delays_hourly, berlin_station_map] }
  - { title: Seoul lines, column: line_name, models: seoul_segment_delays }

charts:
  - title: Berlin departures
    type: number
    model: berlin_delays_hourly
    metrics: total_departures
    unit: that passengers could board

  - title: Berlin average delay
    type: number
    model: berlin_delays_hourly
    metrics: mean_delay
    unit: minutes; no report counts as 0

  - title: Berlin reported
    type: number
    model: berlin_delays_hourly
    metrics: reported_share
    unit: of departures have a reported time

  - title: Berlin cancelled
    type: number
    model: berlin_delays_hourly
    metrics: cancelled_share
    unit: of planned stops

  - title: Berlin delay on the network
    description: A departure without a reported time counts as 0.
    type: map
    model: berlin_station_map
    by: station_name
    metrics: [mean_delay, total_departures]
    breaks: [0.5, 1, 2, 4]
    network: berlin_network_map
    width: 12

  - title: Berlin delay by station
    description: The 12 worst, by the departures that passengers may board. A departure without a reported time counts as 0.
    type: bar
    model: berlin_delays_hourly
    by: station_name
    metrics: mean_delay
    where: has_change_file and passenger_departures > 0
    top: 12

  - title: Berlin delay by line
    description: The 12 worst, by the departures that passengers may board. A departure without a reported time counts as 0.
    type: bar
    model: berlin_delays_hourly
    by: line_name
    metrics: mean_delay
    where: has_change_file and passenger_departures > 0
    top: 12

  - title: Berlin delay by day
    description: Many departures have no reported time. That does not prove that they were on time. A reported time can be a forecast.
    type: line
    model: berlin_delays_hourly
    by: service_date
    grain: day
    metrics: [mean_delay_of_all, mean_delay_of_reported]
    where: has_change_file and passenger_departures > 0
    unit: Average delay (minutes)

  - title: Berlin cancellations by hour
    description: By the hour in which the stop was planned.
    type: bar
    model: berlin_delays_hourly
    by: hour_of_day
    metrics: cancelled_share
    unit: Share of planned stops

  - title: Seoul's worst segments
    description: How much longer the predicted time was than usual for that weekday and hour.
    type: table
    model: seoul_segment_delays
    by: [line_name, segment]
    metrics: [seconds_lost, mean_countdown, predictions]
    where: current_station_name <> station_name
    having: sum(greatest(total_delay_seconds, 0)) / sum(sample_count) >= 0.05
    if_empty: Not enough data. The usual time needs predictions from the same weekday and hour on two dates.
    top: 10

  - title: Seoul's slowest segments
    description: The predicted time from one station to the next.
    type: bar
    model: seoul_segment_delays
    by: line_segment
    metrics: mean_countdown
    where: is_adjacent and current_station_name <> station_name
    top: 10
