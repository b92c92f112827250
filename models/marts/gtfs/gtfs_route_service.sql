-- One row per feed, service day, route and direction. It repeats the rows of each distinct day for all the days like it.
{{config materialized="view"}}

select
  s.feed_id,
  d.service_date,
  s.route_id,
  s.direction_id,
  s.route_name,
  s.transport_mode,
  s.trip_count,
  s.first_departure_seconds,
  s.last_departure_seconds,
  s.last_arrival_seconds,
  s.service_seconds,
  s.distance_metres,
  s.peak_vehicles,
  s.headway_count,
  s.mean_headway_seconds,
  s.min_headway_seconds,
  s.max_headway_seconds,
  d.version_date,
  d.same_as_date
from {{ref "int_gtfs__route_service"}} as s
join {{ref "int_gtfs__distinct_days"}} as d on d.feed_id = s.feed_id and d.same_as_date = s.same_as_date
