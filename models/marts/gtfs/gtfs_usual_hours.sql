-- One row per feed, route, direction and hour, on the feed's usual day.
{{config materialized="view"}}

select
  s.feed_id,
  s.route_id,
  s.direction_id,
  s.service_hour,
  s.route_name,
  s.transport_mode,
  s.trip_count
from {{ref "gtfs_hourly_service"}} as s
join {{ref "gtfs_usual_days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
