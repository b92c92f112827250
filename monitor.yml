# yaml-language-server: $schema=schemas/monitor.json
# Alerts for `headway run` and `test`, and the gauges of `headway serve`. See docs/live-data.md.
webhook:
  url_env: HEADWAY_WEBHOOK_URL

gauges:
  - sql: select ({{helsinki_closed_window}}) as helsinki_window_age_seconds
    ages:
      helsinki_window_age_seconds: Seconds since the end of the latest closed window.

  - sql: |
      select
        transport_mode,
        active_vehicles as helsinki_active_vehicles,
        avg_speed_kmh as helsinki_avg_speed_kmh,
        on_time_1min_share as helsinki_on_time_1min_share,
        on_time_2min_share as helsinki_on_time_2min_share,
        on_time_3min_share as helsinki_on_time_3min_share
      from {{ref "helsinki_fleet_windows"}}
      where window_end_utc = ({{helsinki_closed_window}})
    labels: [transport_mode]
    metrics:
      helsinki_active_vehicles: Vehicles with a position in the latest closed window.
      helsinki_avg_speed_kmh: Mean speed in the latest closed window, in km/h.
      helsinki_on_time_1min_share: Share of positions within one minute of the timetable in the latest closed window.
      helsinki_on_time_2min_share: Share of positions within two minutes of the timetable in the latest closed window.
      helsinki_on_time_3min_share: Share of positions within three minutes of the timetable in the latest closed window.

  - sql: |
      select transport_mode, route_label as route, avg_abs_delay_seconds as helsinki_best_route_deviation_seconds
      from {{ref "helsinki_route_windows"}}
      where is_best and window_end_utc = ({{helsinki_closed_window}})
    labels: [transport_mode, route]
    metrics:
      helsinki_best_route_deviation_seconds: Mean seconds off the timetable of the best route in the latest closed window.

  - sql: |
      select transport_mode, route_label as route, avg_abs_delay_seconds as helsinki_worst_route_deviation_seconds
      from {{ref "helsinki_route_windows"}}
      where is_worst and window_end_utc = ({{helsinki_closed_window}})
    labels: [transport_mode, route]
    metrics:
      helsinki_worst_route_deviation_seconds: Mean seconds off the timetable of the worst route in the latest closed window.

  - sql: select feed_id, max(polled_at_utc) as realtime_feed_age_seconds from {{ref "fct_realtime_polls"}} group by feed_id
    labels: [feed_id]
    ages:
      realtime_feed_age_seconds: Seconds since the timestamp of a GTFS-Realtime feed's latest poll.

  - sql: |
      with days as (
        select *, row_number() over (partition by feed_id order by service_date desc) as age
        from {{ref "gtfs_realtime_coverage"}}
        where observed_visits > 0
      )
      select
        d.feed_id,
        max(d.matched_share) as realtime_matched_share,
        max(d.observed_share) as realtime_observed_share,
        {{ratio "sum(r.on_time_visits)" "sum(r.timed_visits)"}} as realtime_on_time_share
      from days as d
      join {{ref "gtfs_route_reliability"}} as r on r.feed_id = d.feed_id and r.service_date = d.service_date
      where d.age = 1
      group by d.feed_id
    labels: [feed_id]
    metrics:
      realtime_matched_share: Share of trips found in the timetable, on the latest service day with visits.
      realtime_observed_share: Share of due visits that were observed on that day.
      realtime_on_time_share: Share of visits on time on that day.
