# yaml-language-server: $schema=../schemas/dashboard.json
title: Reliability
description: What a GTFS-Realtime feed shows of the service that ran. Each share counts only the stop visits that were observed.
order: 6
pick: feed_id

models:
  gtfs_realtime_coverage:
    time: service_date
    dimensions:
      feed_id: Feed
    metrics:
      matched: { label: Trips matched, sql: "1.0 * sum(matched_trips) / nullif(sum(seen_trips), 0)", format: percent }
      hours: { label: Hours recorded, sql: sum(hours_recorded), format: decimal }

  gtfs_route_reliability:
    time: service_date
    dimensions:
      route_name: Route
    metrics:
      on_time: { label: On time, sql: "1.0 * sum(on_time_visits) / nullif(sum(timed_visits), 0)", format: percent }
      early: { label: Early, sql: "1.0 * sum(early_visits) / nullif(sum(timed_visits), 0)", format: percent }
      late: { label: Late, sql: "1.0 * sum(late_visits) / nullif(sum(timed_visits), 0)", format: percent }
      coverage: { label: Coverage, sql: "1.0 * sum(observed_visits) / nullif(sum(due_visits), 0)", format: percent }
      visits: { label: Observed visits, sql: sum(observed_visits) }
      bunched:
        label: Bunched headways
        sql: 1.0 * sum(bunched_headways) / nullif(sum(compared_headways), 0)
        format: percent
      excess_wait:
        label: Excess wait (seconds)
        sql: >-
          0.5 * sum(frequent_headway_square_sum) / nullif(sum(frequent_headway_sum), 0)
          - 0.5 * sum(frequent_scheduled_square_sum) / nullif(sum(frequent_scheduled_sum), 0)

  gtfs_trip_diagram:
    dimensions:
      diagram: Route and day
      distance_km: Distance (km)
      stop_name: Stop
    metrics:
      observed: { label: Observed, sql: min(observed_seconds) / 3600.0, format: clock }
      scheduled: { label: Scheduled, sql: min(scheduled_seconds) / 3600.0, format: clock }

  gtfs_segment_speeds:
    time: service_date
    coordinates: [from_latitude, from_longitude, to_latitude, to_longitude]
    dimensions:
      segment: { label: Segment, sql: "from_stop_name || ' → ' || to_stop_name" }
    metrics:
      speed:
        label: Speed (km/h)
        sql: 3.6 * sum(distance_metres_sum) / nullif(sum(run_seconds_sum), 0)
        format: decimal
      runs: { label: Observed runs, sql: sum(run_count) }

  gtfs_usual_segments:
    coordinates: [from_latitude, from_longitude, to_latitude, to_longitude]

  delays_by_weather:
    time: hour_start_utc
    dimensions:
      feed_id: { label: Feed, sql: place }
      weather: { label: Weather, sql: "case when is_wet then 'Rain or snow' else 'Dry' end" }
    metrics:
      mean_delay: { label: Average delay (seconds), sql: sum(delay_seconds_sum) / sum(delay_count) }

filters:
  - { title: Period, type: period }
  - { title: Routes, column: route_name }
  - { title: Hours, column: hour_of_day }

charts:
  - title: On time
    type: number
    model: gtfs_route_reliability
    metrics: on_time
    unit: 1 minute early to 5 minutes late
    if_empty: &delays Not enough data. It needs observed visits and their timetable.

  - {
      title: Coverage,
      type: number,
      model: gtfs_route_reliability,
      metrics: coverage,
      unit: of the visits due were observed,
    }
  - { title: Trips matched, type: number, model: gtfs_realtime_coverage, metrics: matched, unit: to the timetable }
  - { title: Hours recorded, type: number, model: gtfs_realtime_coverage, metrics: hours, unit: with regular polls }

  - title: Trips along the route
    description: Each line is a trip. Where two observed lines meet, the vehicles are bunched.
    type: time_distance
    model: gtfs_trip_diagram
    by: [distance_km, stop_name]
    series: trip
    metrics: [observed, scheduled]
    pick: diagram
    if_empty: *delays
    width: 12

  - title: Early, on time and late by hour
    type: bar
    model: gtfs_route_reliability
    by: hour_of_day
    metrics: [late, early, on_time]
    having: &enough sum(timed_visits) >= 20
    stack: true
    unit: Share of observed visits
    if_empty: Not enough data. An hour needs 20 observed visits with a timetable.
    width: 7

  - title: Coverage by hour
    description: The observed share of the visits that were due. Where it is low, trust the other shares less.
    type: bar
    model: gtfs_route_reliability
    by: hour_of_day
    metrics: coverage
    width: 5

  - title: Early, on time and late by route
    description: The 12 routes that are late most often.
    type: bar
    model: gtfs_route_reliability
    by: route_name
    metrics: [late, early, on_time]
    having: *enough
    top: 12
    stack: true
    unit: Share of observed visits
    if_empty: Not enough data. A route needs 20 observed visits with a timetable.
    width: 5

  - title: Each route with its coverage
    type: table
    model: gtfs_route_reliability
    by: route_name
    metrics: [visits, coverage, on_time, early, late, bunched]
    width: 7

  - title: Excess wait
    description: How much longer passengers wait than the timetable promises, where it has a trip at least every 12 minutes.
    type: bar
    model: gtfs_route_reliability
    by: route_name
    metrics: excess_wait
    having: sum(frequent_scheduled_sum) >= 7200 and sum(frequent_headway_sum) > 0
    top: 10
    if_empty: Not enough data. It needs a frequent route whose observed headways add up to two scheduled hours.
    width: 4

  - title: Bunching
    description: The share of headways that were under a quarter of the scheduled one.
    type: bar
    model: gtfs_route_reliability
    by: route_name
    metrics: bunched
    having: sum(compared_headways) >= 20 and sum(bunched_headways) > 0
    top: 10
    if_empty: Either no vehicles were bunched, or no route has 20 observed headways with a timetable.
    width: 4

  - title: Delay and rain
    description: Hours with rain and without. They may also differ in other ways, such as traffic.
    type: bar
    model: delays_by_weather
    by: weather
    metrics: mean_delay
    where: measure = 'stop visit' and is_wet is not null
    having: count(*) >= 3
    if_empty: Not enough data. A bar needs three hours with both delays and weather.
    width: 4

  - title: Slow segments
    description: The speed from one stop to the next, including the wait at the first. A segment needs two observed runs.
    type: map
    model: gtfs_segment_speeds
    by: segment
    metrics: [speed, runs]
    where: distance_metres_sum is not null
    having: sum(run_count) >= 2 and sum(run_seconds_sum) > 0
    breaks: [30, 20, 15, 10]
    network: gtfs_usual_segments
    if_empty: Not enough data. It needs trips that were observed at two stops in a row, and their timetable.
    width: 12
