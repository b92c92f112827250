-- One row per pattern and stop, in the order of travel.
{{config primary_key="pattern_key, stop_number"}}

select
  p.pattern_key,
  s.stop_number,
  p.feed_id,
  p.version_date,
  p.route_id,
  p.direction_id,
  s.stop_id,
  s.stop_name,
  s.latitude,
  s.longitude,
  s.distance_metres,
  s.is_along_shape
from {{ref "int_gtfs__patterns"}} as p
join {{ref "int_gtfs__pattern_stops"}} as s
  on s.feed_id = p.feed_id and s.version_date = p.version_date and s.pattern_trip_id = p.pattern_trip_id
where p.is_first_of_key
