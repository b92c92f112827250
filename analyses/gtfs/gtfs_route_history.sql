-- Every version of a route, oldest first. `route` is its id, or a short name that it has or had.
with routes as (
  select * from {{ref "dim_routes"}} where feed_id = {{param "feed" default="hsl"}}
)

select route_id, valid_from, valid_to, route_short_name, route_long_name, transport_mode
from routes
where route_id in (select route_id from routes where {{param "route"}} in (route_id, route_short_name))
order by {{byte_order "route_id"}}, valid_from
