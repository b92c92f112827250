-- Every version of one route, oldest first.
select valid_from, valid_to, route_short_name, route_long_name, transport_mode
from {{ref "dim_routes"}}
where feed_id = {{param "feed" default="hsl"}} and route_id = {{param "route"}}
order by valid_from
