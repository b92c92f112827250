-- One row a feed, version and route. Identical repeats count once; the source's test refuses the others.
select distinct feed_id, version_date, route_id, agency_id, route_short_name, route_long_name, route_type, route_color
from {{source "gtfs" "routes"}}
where route_id is not null
