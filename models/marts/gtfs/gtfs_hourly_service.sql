-- One row per feed, service day, route, direction and hour. It repeats the rows of each distinct day for all the days like it.
{{config materialized="view"}}

select
  s.feed_id,
  d.service_date,
  s.route_id,
  s.direction_id,
  s.service_hour,
  s.route_name,
  s.transport_mode,
  s.trip_count,
  s.service_seconds,
  d.version_date,
  d.same_as_date
from {{ref "int_gtfs__hourly_service"}} as s
join {{ref "int_gtfs__distinct_days"}} as d on d.feed_id = s.feed_id and d.same_as_date = s.same_as_date
