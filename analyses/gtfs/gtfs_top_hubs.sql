-- The stations and stops of a feed at which the most routes call.
select stop_name, route_count, transport_modes, latitude, longitude
from {{ref "gtfs_stop_hubs"}}
where feed_id = {{param "feed" default="hsl"}}
order by route_count desc, {{byte_order "stop_id"}}
limit 20
