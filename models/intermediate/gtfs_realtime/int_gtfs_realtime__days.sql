-- One row per feed and day of its timetable that a poll can belong to. A service day starts 12 hours before noon, which
-- is not midnight on a day when the clocks change. A row changes whenever that day's timetable is loaded again.
with service as (
  select feed_id, same_as_date, max(last_arrival_seconds) as last_arrival_seconds, sum(trip_count) as trip_count
  from {{ref "int_gtfs__route_service"}}
  group by feed_id, same_as_date
),

versions as (
  select feed_id, version_date, max(loaded_at) as loaded_at from {{ref "stg_gtfs__version_files"}} group by feed_id, version_date
),

days as (
  select
    d.*,
    {{epoch_seconds (convert_zone "cast(d.service_date as timestamp) + interval '12' hour" "f.time_zone" "'UTC'")}} - 12 * 3600
      as starts_at
  from {{ref "int_gtfs__distinct_days"}} as d
  join {{ref "int_gtfs_realtime__feeds"}} as f on f.feed_id = d.feed_id
  where f.time_zone is not null
)

select distinct
  d.feed_id,
  d.service_date,
  d.version_date,
  d.same_as_date,
  d.starts_at,
  d.starts_at + s.last_arrival_seconds as ends_at,
  cast(s.trip_count as bigint) as trip_count,
  v.loaded_at
from days as d
join service as s on s.feed_id = d.feed_id and s.same_as_date = d.same_as_date
join versions as v on v.feed_id = d.feed_id and v.version_date = d.version_date
join {{ref "int_gtfs_realtime__recordings"}} as r
  on r.feed_id = d.feed_id
  and r.ended_at >= d.starts_at - {{var "gtfs_realtime_match_hours"}} * 3600
  and r.started_at <= d.starts_at + s.last_arrival_seconds + {{var "gtfs_realtime_match_hours"}} * 3600
