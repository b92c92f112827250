-- One row per trip and service day: each trip that a poll named, and each scheduled trip that was due while polls were
-- recorded and never appeared. A frequency trip without exact times is never missed, since no start is promised.
{{config materialized="incremental" partition_by="feed_id, service_date" primary_key="trip_key" export_partition_by="service_date"}}

with sightings as (
  select *
  from {{ref "int_gtfs_realtime__trip_sightings"}}
  where
    {{#in_touched_partitions "feed_id, service_date" (list
      (ref "int_gtfs_realtime__trip_sightings") (ref "int_gtfs_realtime__scheduled_trips")
    )}}
      select d.feed_id, d.service_date
      from {{ref "int_gtfs_realtime__days"}} as d
      join ({{gtfs_realtime_changed_polls (ref "stg_gtfs_realtime__polls")}}) as c
        on c.feed_id = d.feed_id and c.last_at >= d.starts_at and c.first_at <= d.ends_at
    {{/in_touched_partitions}}
),

scheduled as (
  select * from {{ref "int_gtfs_realtime__scheduled_trips"}} where {{in_touched_partitions "feed_id, service_date"}}
),

seen as (
  select
    feed_id,
    service_date,
    trip_key,
    {{gtfs_realtime_last_text "trip_id" "last_polled_at"}} as trip_id,
    {{gtfs_realtime_last_text "route_id" "last_polled_at"}} as route_id,
    max(direction_id) as direction_id,
    cast({{gtfs_realtime_last "start_seconds" "last_polled_at"}} as integer) as start_seconds,
    {{gtfs_realtime_last_text "vehicle_id" "last_polled_at"}} as vehicle_id,
    coalesce(max(match_method), 'none') as match_method,
    coalesce(
      {{gtfs_realtime_last_text "case when is_trip_update then trip_state end" "last_polled_at"}},
      {{gtfs_realtime_last_text "trip_state" "last_polled_at"}}
    ) as schedule_relationship,
    max({{byte_order "scheduled_trip_id"}}) as scheduled_trip_id,
    max(scheduled_start_seconds) as scheduled_start_seconds,
    min(first_polled_at) as first_polled_at,
    max(last_polled_at) as last_polled_at,
    bool_or(is_trip_update) as has_trip_updates,
    bool_or(is_copy) as is_copy,
    bool_and(is_twin) as is_twin
  from sightings
  group by feed_id, service_date, trip_key
),

not_seen as (
  select distinct t.feed_id, t.service_date, t.trip_id, t.start_seconds
  from scheduled as t
  join {{ref "int_gtfs_realtime__recordings"}} as r
    on r.feed_id = t.feed_id
    and r.ended_at >= t.day_starts_at + t.start_seconds
    and r.started_at <= t.day_starts_at + t.start_seconds + t.duration_seconds
  left join seen as s
    on s.feed_id = t.feed_id and s.service_date = t.service_date and s.scheduled_trip_id = t.trip_id
    and s.scheduled_start_seconds = t.start_seconds and not s.is_copy
  where t.has_exact_times and s.trip_key is null
),

trips as (
  select * from seen
  union all
  select
    feed_id,
    service_date,
    {{surrogate_key (list "feed_id" "service_date" (surrogate_key (list "'scheduled'" "trip_id" "start_seconds")))}},
    trip_id, null, null, start_seconds, null, null, 'not_seen', trip_id, start_seconds, null, null, false, false, false
  from not_seen
),

-- A trip without a match has no direction where the timetable gives its route none.
routes as (
  select feed_id, service_date, route_id, count(direction_id) = 0 as has_no_directions
  from scheduled
  group by feed_id, service_date, route_id
)

select
  t.trip_key,
  t.feed_id,
  t.service_date,
  coalesce(t.trip_id, t.scheduled_trip_id) as trip_id,
  coalesce(s.route_id, t.route_id) as route_id,
  coalesce(n.route_short_name, n.route_long_name, s.route_id, t.route_id) as route_name,
  case when s.trip_id is not null then s.direction_id when r.has_no_directions then null else t.direction_id end as direction_id,
  t.start_seconds,
  t.vehicle_id,
  t.match_method,
  t.schedule_relationship,
  t.scheduled_trip_id,
  t.scheduled_start_seconds,
  {{from_epoch "s.day_starts_at + t.start_seconds"}} as scheduled_start_utc,
  {{from_epoch "s.day_starts_at + t.start_seconds + s.duration_seconds"}} as scheduled_end_utc,
  {{from_epoch "t.first_polled_at"}} as first_seen_utc,
  {{from_epoch "t.last_polled_at"}} as last_seen_utc,
  t.has_trip_updates,
  t.is_copy,
  t.is_twin
from trips as t
left join scheduled as s
  on s.feed_id = t.feed_id and s.service_date = t.service_date and s.trip_id = t.scheduled_trip_id
  and s.start_seconds = t.scheduled_start_seconds
left join routes as r on r.feed_id = t.feed_id and r.service_date = t.service_date and r.route_id = t.route_id
left join {{ref "int_gtfs_realtime__days"}} as d on d.feed_id = t.feed_id and d.service_date = t.service_date
left join {{ref "stg_gtfs__routes"}} as n
  on n.feed_id = d.feed_id and n.version_date = d.version_date and n.route_id = coalesce(s.route_id, t.route_id)
