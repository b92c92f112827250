# yaml-language-server: $schema=../schemas/dashboard.json
title: Helsinki
description: What Helsinki's vehicles report about themselves.
order: 4

models:
  helsinki_fleet_hours:
    time: hour_start_local
    dimensions:
      local_hour: Hour of day in Helsinki
      transport_mode: Mode
    metrics:
      hourly_vehicles:
        label: Vehicles
        sql: 1.0 * sum(active_vehicles) / count(distinct hour_start_utc)
        format: decimal

  helsinki_route_days:
    time: operating_day
    dimensions:
      transport_mode: Mode
      route: { label: Route, sql: "transport_mode || ' ' || route_label" }
    metrics:
      within_1min:
        label: Within 1 min
        sql: 1.0 * sum(on_time_1min_count) / nullif(sum(delay_count), 0)
        format: percent
      within_2min:
        label: Within 2 min
        sql: 1.0 * sum(on_time_2min_count) / nullif(sum(delay_count), 0)
        format: percent
      within_3min:
        label: Within 3 min
        sql: 1.0 * sum(on_time_3min_count) / nullif(sum(delay_count), 0)
        format: percent
      mean_delay:
        label: Average delay (seconds)
        sql: 1.0 * sum(delay_sum_seconds) / nullif(sum(delay_count), 0)
      daily_vehicles:
        label: Vehicles per day
        sql: 1.0 * sum(vehicle_count) / count(distinct operating_day)
        format: decimal

  helsinki_busiest_stops:
    time: operating_day
    coordinates: [latitude, longitude]
    dimensions:
      stop_name: Stop
      transport_mode: Mode
    metrics:
      mean_delay:
        label: Average departure delay (seconds)
        sql: 1.0 * sum(departure_delay_sum_seconds) / nullif(sum(departure_delay_count), 0)
      daily_vehicles:
        label: Vehicles per day
        sql: 1.0 * sum(vehicle_count) / count(distinct operating_day)
        format: decimal

  helsinki_stop_map:
    coordinates: [latitude, longitude]

filters:
  - { title: Period, type: period }
  - { title: Helsinki modes, column: transport_mode }
  - { title: Helsinki routes, column: route }

charts:
  - title: Stops
    description: The stops at which vehicles were seen. Metro and ferries report no departures, so their delay is unknown.
    type: map
    model: helsinki_busiest_stops
    by: [stop_name, transport_mode]
    metrics: [mean_delay, daily_vehicles]
    breaks: [30, 60, 120, 180]
    network: helsinki_stop_map
    width: 12

  - title: Vehicles on the road
    description: Vehicles that reported a position in each hour. This is the average of the days that have data for the hour.
    type: bar
    model: helsinki_fleet_hours
    by: local_hour
    series: transport_mode
    metrics: hourly_vehicles
    stack: true

  - title: On-time shares
    description: The share of position reports that were within 1, 2 or 3 minutes of the timetable, early or late.
    type: bar
    model: helsinki_route_days
    by: transport_mode
    metrics: [within_1min, within_2min, within_3min]
    where: is_in_service and delay_count > 0
    unit: Share of reports

  - title: Most delayed routes
    description: The average delay in the position reports of routes in service. A day counts if it has five or more reports.
    type: bar
    model: helsinki_route_days
    by: route
    metrics: mean_delay
    where: is_in_service and delay_count >= 5
    top: 10

  - title: Busiest routes
    description: Vehicles seen on the route per day. Variants of a route with the same number are added together.
    type: bar
    model: helsinki_route_days
    by: route
    metrics: daily_vehicles
    where: is_in_service
    top: 10
