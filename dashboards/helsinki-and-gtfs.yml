# yaml-language-server: $schema=../schemas/dashboard.json
title: Helsinki and GTFS
description: Helsinki's fleet from its vehicles' own reports, and how each GTFS feed's network has changed.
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
        label: Vehicles a day
        sql: 1.0 * sum(vehicle_count) / count(distinct operating_day)
        format: decimal

  gtfs_stop_hubs:
    dimensions:
      feed_id: Feed
      hub: { label: Station, sql: "stop_name || ' (' || feed_id || ')'" }
    metrics:
      routes: { label: Routes that call there, sql: max(route_count) }

  gtfs_changes:
    time: changed_on
    dimensions:
      feed_id: Feed
      version: { label: Feed version, sql: "concat(feed_id, ' ', changed_on)" }
    metrics:
      added: { label: Added, sql: sum(case when change_type = 'added' then 1 else 0 end) }
      removed: { label: Removed, sql: sum(case when change_type = 'removed' then 1 else 0 end) }
      renamed: { label: Renamed, sql: sum(case when change_type = 'renamed' then 1 else 0 end) }
      retyped: { label: New type, sql: sum(case when change_type = 'type_changed' then 1 else 0 end) }

filters:
  - { title: Period, type: period }
  - { title: Helsinki modes, column: transport_mode }
  - { title: Helsinki routes, column: route }
  - { title: GTFS feeds, column: feed_id, models: [gtfs_changes, gtfs_stop_hubs] }

charts:
  - title: Vehicles on the road
    description: Vehicles that reported in the hour, averaged over the days on which it was recorded.
    type: bar
    model: helsinki_fleet_hours
    by: local_hour
    series: transport_mode
    metrics: hourly_vehicles
    stack: true

  - title: On-time shares
    description: Position reports that were at most this late or early.
    type: bar
    model: helsinki_route_days
    by: transport_mode
    metrics: [within_1min, within_2min, within_3min]
    where: delay_count > 0
    unit: Share of reports

  - title: Most delayed routes
    description: Over position reports, on days with five or more for the route.
    type: bar
    model: helsinki_route_days
    by: route
    metrics: mean_delay
    where: delay_count >= 5
    top: 10

  - title: Busiest routes
    description: Vehicles seen on the route in a day, added over its variants.
    type: bar
    model: helsinki_route_days
    by: route
    metrics: daily_vehicles
    top: 10

  - title: GTFS hubs
    description: The stations with the most routes, in each feed's latest timetable.
    type: bar
    model: gtfs_stop_hubs
    by: hub
    metrics: routes
    top: 10
    width: 5

  - title: Route history
    description: What each version of a feed changed, after its first.
    type: bar
    model: gtfs_changes
    by: version
    metrics: [added, removed, renamed, retyped]
    where: entity = 'route' and not is_first_version
    stack: true
    unit: Changes to routes
    width: 7
