# yaml-language-server: $schema=../schemas/dashboard.json
title: Service
description: What a GTFS feed's newest timetable offers on a usual weekday, and how the feed has changed.
order: 5
pick: feed_id

models:
  # Superset offers the feeds of the first model.
  gtfs_feed_versions:
    dimensions:
      feed_id: Feed

  gtfs_usual_days:
    dimensions:
      day: { label: Day, sql: "concat(service_date, '')" }
      version: { label: Version, sql: "concat(version_date, '')" }
    metrics:
      days: { label: Days like it, sql: sum(day_count) }

  gtfs_usual_routes:
    dimensions:
      route_name: Route
      route_id: Id
      transport_mode: Mode
      headway_class:
        label: Average headway (minutes)
        sql: >-
          case when headway_seconds_sum <= 600 * headway_count then '0 to 10'
          when headway_seconds_sum <= 900 * headway_count then '10 to 15'
          when headway_seconds_sum <= 1800 * headway_count then '15 to 30'
          when headway_seconds_sum <= 3600 * headway_count then '30 to 60'
          else 'over 60' end
    metrics:
      routes: { label: Routes, sql: count(distinct route_id) }
      trips: { label: Trips, sql: sum(trip_count) }
      hours: { label: Hours of service, sql: sum(service_seconds) / 3600.0 }
      mean_headway:
        label: Average headway (minutes)
        sql: sum(headway_seconds_sum) / 60.0 / nullif(sum(headway_count), 0)
        format: decimal
      longest_headway: { label: Longest headway (minutes), sql: max(max_headway_seconds) / 60.0 }
      first_start: { label: First departure (hour), sql: min(first_departure_seconds) / 3600.0, format: clock }
      last_end: { label: Last arrival (hour), sql: max(last_arrival_seconds) / 3600.0, format: clock }
      span:
        label: Span (hours)
        sql: (max(last_arrival_seconds) - min(first_departure_seconds)) / 3600.0
        format: decimal

  gtfs_usual_hours:
    dimensions:
      service_hour: Hour of the service day
    metrics:
      trips: { label: Trips, sql: sum(trip_count) }

  gtfs_usual_segments:
    coordinates: [from_latitude, from_longitude, to_latitude, to_longitude]
    metrics:
      trips: { label: Trips per day, sql: sum(trip_count) }

  gtfs_stop_hubs:
    dimensions:
      stop_name: Station
    metrics:
      routes: { label: Routes that stop there, sql: max(route_count) }

  gtfs_changes:
    dimensions:
      version: { label: Feed version, sql: "concat(changed_on, '')" }
    metrics:
      added: { label: Added, sql: sum(case when change_type = 'added' then 1 else 0 end) }
      removed: { label: Removed, sql: sum(case when change_type = 'removed' then 1 else 0 end) }
      renamed: { label: Renamed, sql: sum(case when change_type = 'renamed' then 1 else 0 end) }
      retyped: { label: Type changed, sql: sum(case when change_type = 'type_changed' then 1 else 0 end) }

  gtfs_feed_findings:
    dimensions:
      version: { label: Version, sql: "concat(version_date, '')" }
    metrics:
      cases: { label: Cases, sql: sum(finding_count) }

filters:
  - { title: Routes, column: route_name }

charts:
  - { title: Routes, type: number, model: gtfs_usual_routes, metrics: routes, unit: that run on the day, width: 4 }
  - { title: Trips, type: number, model: gtfs_usual_routes, metrics: trips, unit: in both directions, width: 4 }
  - {
      title: Hours of service,
      type: number,
      model: gtfs_usual_routes,
      metrics: hours,
      unit: all trips added up,
      width: 4,
    }

  - title: The network by frequency
    description: Each line joins two stops. It counts the trips of all routes in one direction.
    type: map
    model: gtfs_usual_segments
    by: segment
    metrics: trips
    breaks: [20, 50, 100, 200]
    if_empty: &timetable Not enough data. It needs a timetable with trips, stop times and a calendar.
    width: 12

  - title: Trips by hour
    description: By the hour in which they start. Hour 24 begins at midnight.
    type: bar
    model: gtfs_usual_hours
    by: service_hour
    series: transport_mode
    metrics: trips
    stack: true
    if_empty: *timetable

  - title: Headways
    description: Trips by how often their route runs. A headway is the gap between two starts in one direction, from 07:00 to 19:00.
    type: bar
    model: gtfs_usual_routes
    by: headway_class
    metrics: trips
    where: headway_count > 0
    if_empty: Not enough data. It needs a route with two starts in the daytime.

  - title: Headway and span of each route
    type: table
    model: gtfs_usual_routes
    by: [route_name, route_id, transport_mode]
    metrics: [trips, mean_headway, longest_headway, first_start, last_end, span]
    if_empty: *timetable
    width: 12

  - title: Hubs
    description: The stations with the most routes, on any day of the latest timetable.
    type: bar
    model: gtfs_stop_hubs
    by: stop_name
    metrics: routes
    top: 10
    if_empty: *timetable

  - title: Route history
    description: The routes that each new version of the feed changed.
    type: bar
    model: gtfs_changes
    by: version
    metrics: [added, removed, renamed, retyped]
    where: entity = 'route' and not is_first_version
    stack: true
    unit: Changes to routes
    if_empty: Not enough data. It needs two versions of the feed whose routes differ.

  - title: Quality findings
    description: What was mended or left out when the feed was read.
    type: table
    model: gtfs_feed_findings
    by: [version, rule, example]
    metrics: cases
    if_empty: No fault was found.
    width: 8

  - title: The day shown
    description: It has the commonest weekday timetable.
    type: table
    model: gtfs_usual_days
    by: [day, version]
    metrics: days
    if_empty: *timetable
    width: 4
