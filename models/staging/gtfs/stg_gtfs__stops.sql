-- One row a feed, version and stop.
select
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
from ({{gtfs_rows (source "gtfs" "stops") "stop_id"}}) as stops
