-- One row a feed, version and stop. Identical repeats count once; the source's test refuses the others.
select distinct
  feed_id,
  version_date,
  stop_id,
  stop_name,
  stop_code,
  stop_lat as latitude,
  stop_lon as longitude,
  parent_station,
  coalesce(location_type, 0) as location_type,
  platform_code,
  zone_id
from {{source "gtfs" "stops"}}
where stop_id is not null
