-- One row per feed, service day and pair of adjacent stops. It repeats the rows of each distinct day for all the days like it.
{{config materialized="view"}}

select
  s.feed_id,
  d.service_date,
  s.from_stop_id,
  s.to_stop_id,
  s.from_stop_name,
  s.to_stop_name,
  s.from_latitude,
  s.from_longitude,
  s.to_latitude,
  s.to_longitude,
  s.trip_count,
  s.route_count,
  d.version_date,
  d.same_as_date
from {{ref "int_gtfs__segment_service"}} as s
join {{ref "int_gtfs__distinct_days"}} as d on d.feed_id = s.feed_id and d.same_as_date = s.same_as_date
