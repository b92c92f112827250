-- One row per feed, version and stop. If an id repeats, its first line is used. Coordinates of 0,0 or out of range are null.
{{config materialized="table"}}

with lines as (
  select
    f.feed_id,
    f.version_date,
    s.stop_id,
    s.stop_name,
    s.stop_code,
    s.stop_lat,
    s.stop_lon,
    s.parent_station,
    s.location_type,
    s.platform_code,
    s.zone_id,
    coalesce(not {{gtfs_is_on_earth "s.stop_lat" "s.stop_lon"}}, false) as has_bad_coordinates,
    row_number() over (partition by f.feed_id, f.version_date, s.stop_id order by s.line_number, s._file) as repeat_number
  from {{source "gtfs" "stops"}} as s
  join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'stops' and {{gtfs_is_in_file "s" "f"}}
  where s.stop_id is not null
)

select
  feed_id,
  version_date,
  stop_id,
  stop_name,
  stop_code,
  case when not has_bad_coordinates then stop_lat end as latitude,
  case when not has_bad_coordinates then stop_lon end as longitude,
  parent_station,
  coalesce(location_type, 0) as location_type,
  platform_code,
  zone_id,
  has_bad_coordinates
from lines
where repeat_number = 1
