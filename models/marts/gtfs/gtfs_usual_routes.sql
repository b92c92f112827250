-- One row per feed, route and direction, on the feed's usual day.
{{config materialized="view"}}

select
  s.feed_id,
  s.route_id,
  s.direction_id,
  s.route_name,
  s.transport_mode,
  s.trip_count,
  s.first_departure_seconds,
  s.last_arrival_seconds,
  s.service_seconds,
  s.headway_count,
  cast({{round_to "s.mean_headway_seconds * s.headway_count"}} as bigint) as headway_seconds_sum,
  s.max_headway_seconds
from {{ref "gtfs_route_service"}} as s
join {{ref "gtfs_usual_days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
