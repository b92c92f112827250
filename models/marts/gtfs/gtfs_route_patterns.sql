-- One row per feed, version and pattern: the trips of a route and direction that have the same stops and the same shape.
{{config primary_key="pattern_key"}}

with patterns as (
  select * from {{ref "int_gtfs__patterns"}}
),

trips as (
  select p.pattern_key, count(*) as trip_count
  from {{ref "int_gtfs__departures"}} as t
  join patterns as p on p.feed_id = t.feed_id and p.version_date = t.version_date and p.pattern_trip_id = t.pattern_trip_id
  group by p.pattern_key
),

stops as (
  select * from {{ref "gtfs_pattern_stops"}}
)

select
  p.pattern_key,
  p.feed_id,
  p.version_date,
  p.route_id,
  p.direction_id,
  p.shape_id,
  p.stop_count,
  first_stop.stop_name as first_stop_name,
  last_stop.stop_name as last_stop_name,
  p.distance_metres,
  t.trip_count
from patterns as p
join trips as t on t.pattern_key = p.pattern_key
join stops as first_stop on first_stop.pattern_key = p.pattern_key and first_stop.stop_number = 1
join stops as last_stop on last_stop.pattern_key = p.pattern_key and last_stop.stop_number = p.stop_count
where p.is_first_of_key
