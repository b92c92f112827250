-- One row per feed, distinct day and pair of stops that a trip serves one after the other.
with patterns as (
  select feed_id, version_date, same_as_date, pattern_trip_id, route_id, count(*) as trip_count
  from {{ref "int_gtfs__distinct_day_trips"}}
  group by feed_id, version_date, same_as_date, pattern_trip_id, route_id
)

select
  p.feed_id,
  p.same_as_date,
  a.stop_id as from_stop_id,
  b.stop_id as to_stop_id,
  a.stop_name as from_stop_name,
  b.stop_name as to_stop_name,
  a.latitude as from_latitude,
  a.longitude as from_longitude,
  b.latitude as to_latitude,
  b.longitude as to_longitude,
  cast(sum(p.trip_count) as bigint) as trip_count,
  count(distinct p.route_id) as route_count
from patterns as p
join {{ref "int_gtfs__pattern_stops"}} as a
  on a.feed_id = p.feed_id and a.version_date = p.version_date and a.pattern_trip_id = p.pattern_trip_id
join {{ref "int_gtfs__pattern_stops"}} as b
  on b.feed_id = a.feed_id and b.version_date = a.version_date and b.pattern_trip_id = a.pattern_trip_id
  and b.stop_number = a.stop_number + 1
where a.stop_id <> b.stop_id
group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10
