-- One row per feed, distinct day and departure of a trip, with the trip's route and pattern.
{{config materialized="view"}}

select
  t.*,
  d.same_as_date,
  coalesce(r.route_short_name, r.route_long_name, t.route_id) as route_name,
  coalesce(r.transport_mode, 'unknown') as transport_mode,
  p.first_stop_id,
  p.distance_metres
from {{ref "int_gtfs__departures"}} as t
join {{ref "int_gtfs__distinct_day_services"}} as d
  on d.feed_id = t.feed_id and d.version_date = t.version_date and d.service_id = t.service_id
left join {{ref "int_gtfs__patterns"}} as p
  on p.feed_id = t.feed_id and p.version_date = t.version_date and p.pattern_trip_id = t.pattern_trip_id
left join {{ref "dim_routes"}} as r on r.feed_id = t.feed_id and r.route_id = t.route_id and {{valid_on "r" "t.version_date"}}
