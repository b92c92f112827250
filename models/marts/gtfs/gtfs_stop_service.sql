-- One row per feed, service day and stop. It repeats the rows of each distinct day for all the days like it.
{{config materialized="view"}}

select
  s.feed_id,
  d.service_date,
  s.stop_id,
  s.stop_name,
  s.latitude,
  s.longitude,
  s.departure_count,
  s.route_count,
  s.first_departure_seconds,
  s.last_departure_seconds,
  s.mean_headway_seconds,
  d.version_date,
  d.same_as_date
from {{ref "int_gtfs__stop_service"}} as s
join {{ref "int_gtfs__distinct_days"}} as d on d.feed_id = s.feed_id and d.same_as_date = s.same_as_date
