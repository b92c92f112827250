-- One row per trip that stands for a pattern. Those that differ only in how they number their stops get one pattern_key.
with stops as (
  select
    feed_id,
    version_date,
    pattern_trip_id,
    count(*) as stop_count,
    max(case when stop_number = 1 then stop_id end) as first_stop_id,
    md5({{sorted_list "concat(stop_number, ':', stop_id)"}}) as stop_list,
    case when bool_and(is_along_shape) then max(distance_metres) else coalesce(max(shape_metres), max(distance_metres)) end
      as distance_metres
  from {{ref "int_gtfs__pattern_stops"}}
  group by feed_id, version_date, pattern_trip_id
)

select
  s.feed_id,
  s.version_date,
  s.pattern_trip_id,
  {{surrogate_key (list "s.feed_id" "s.version_date" "t.route_id" "t.direction_id" "t.shape_id" "s.stop_list")}} as pattern_key,
  1 = row_number() over (
    partition by s.feed_id, s.version_date, t.route_id, t.direction_id, t.shape_id, s.stop_list
    order by {{byte_order "s.pattern_trip_id"}}
  ) as is_first_of_key,
  t.route_id,
  t.direction_id,
  t.shape_id,
  s.stop_count,
  s.first_stop_id,
  s.distance_metres
from stops as s
join {{ref "int_gtfs__trips"}} as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.pattern_trip_id
