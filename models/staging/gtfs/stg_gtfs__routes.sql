-- One row a feed, version and route.
select feed_id, version_date, route_id, agency_id, route_short_name, route_long_name, route_type, route_color
from ({{gtfs_rows (source "gtfs" "routes") "route_id"}}) as routes
