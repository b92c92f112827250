-- One row per feed, version, service, route and stop. A trip's last stop, or a stop without pickup, is no departure.
{{config materialized="incremental" partition_by="feed_id, version_date"}}

with trips as (
  select *
  from {{ref "int_gtfs__departures"}}
  where {{in_touched_partitions "feed_id, version_date" (list
    (ref "stg_gtfs__version_files") (ref "stg_gtfs__frequencies") (ref "int_gtfs__trips") (ref "int_gtfs__mended_stop_times")
  )}}
),

calls as (
  select
    t.feed_id,
    t.version_date,
    t.service_id,
    t.route_id,
    s.stop_id,
    s.has_pickup and not s.is_last_stop as is_departure,
    case when s.has_pickup and not s.is_last_stop then s.departure_seconds + t.shift_seconds end as departure_seconds
  from {{ref "int_gtfs__stop_times"}} as s
  join trips as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.trip_id
),

marked as (
  select *, case when {{gtfs_is_daytime "departure_seconds"}} then departure_seconds end as daytime_seconds from calls
)

select
  feed_id,
  version_date,
  service_id,
  route_id,
  stop_id,
  count(case when is_departure then 1 end) as departure_count,
  min(departure_seconds) as first_departure_seconds,
  max(departure_seconds) as last_departure_seconds,
  count(daytime_seconds) as daytime_count,
  min(daytime_seconds) as first_daytime_seconds,
  max(daytime_seconds) as last_daytime_seconds
from marked
group by feed_id, version_date, service_id, route_id, stop_id
