-- One row a feed, version and trip.
select feed_id, version_date, trip_id, route_id, service_id
from ({{gtfs_rows (source "gtfs" "trips") "trip_id"}}) as trips
