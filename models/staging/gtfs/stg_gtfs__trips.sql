-- One row a feed, version and trip. Identical repeats count once; the source's test refuses the others.
select distinct feed_id, version_date, trip_id, route_id, service_id
from {{source "gtfs" "trips"}}
where trip_id is not null
