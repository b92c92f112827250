-- One row per feed, version, trip and stop_sequence. Most trips can be used as written, which spares a copy and a sort
-- of the largest file. The others are mended.
{{config materialized="view"}}

select
  s.feed_id,
  s.version_date,
  s.trip_id,
  s.stop_sequence,
  s.stop_id,
  s.arrival_seconds,
  s.departure_seconds,
  s.has_pickup,
  s.is_timepoint,
  s.shape_dist_traveled,
  false as is_interpolated,
  s.stop_sequence = t.last_sequence as is_last_stop,
  t.trip_id = t.pattern_trip_id as stands_for_pattern
from {{ref "stg_gtfs__stop_times"}} as s
join {{ref "int_gtfs__trips"}} as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.trip_id
where not t.needs_mending

union all
select s.*, t.trip_id = t.pattern_trip_id
from {{ref "int_gtfs__mended_stop_times"}} as s
join {{ref "int_gtfs__trips"}} as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.trip_id
