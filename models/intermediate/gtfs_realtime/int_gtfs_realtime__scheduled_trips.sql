-- One row per feed, service day and scheduled departure of a trip, for the days near polls.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with days as (
  select * from {{ref "int_gtfs_realtime__days"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "int_gtfs_realtime__days")}}
)

select
  d.feed_id,
  d.service_date,
  t.trip_id,
  t.departure_seconds as start_seconds,
  t.arrival_seconds - t.departure_seconds as duration_seconds,
  t.route_id,
  t.direction_id,
  t.is_frequency_trip,
  t.has_exact_times,
  d.version_date,
  d.starts_at as day_starts_at,
  t.pattern_trip_id,
  t.shift_seconds
from days as d
join {{ref "int_gtfs__distinct_day_trips"}} as t on t.feed_id = d.feed_id and t.same_as_date = d.same_as_date
where t.departure_seconds is not null
