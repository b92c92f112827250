-- One row per feed, version, shape and point. A point without a number or with bad coordinates is left out.
{{config materialized="incremental" partition_by="feed_id, version_date"}}

with files as (
  select *
  from {{ref "stg_gtfs__version_files"}}
  where file_name = 'shapes' and {{in_touched_partitions "feed_id, version_date" (ref "stg_gtfs__version_files")}}
),

points as (
  select
    f.feed_id,
    f.version_date,
    s.shape_id,
    cast(row_number() over in_order as integer) as point_number,
    s.shape_pt_lat as latitude,
    s.shape_pt_lon as longitude,
    lag(s.shape_pt_lat) over in_order as previous_latitude,
    lag(s.shape_pt_lon) over in_order as previous_longitude,
    s.shape_dist_traveled
  from {{source "gtfs" "shapes"}} as s
  join files as f on {{gtfs_is_in_file "s" "f"}}
  where s.shape_id is not null and s.shape_pt_sequence is not null and {{gtfs_is_on_earth "s.shape_pt_lat" "s.shape_pt_lon"}}
  window in_order as (
    partition by f.feed_id, f.version_date, s.shape_id order by s.shape_pt_sequence, s.shape_pt_lat, s.shape_pt_lon
  )
)

select
  feed_id,
  version_date,
  shape_id,
  point_number,
  latitude,
  longitude,
  {{great_circle_metres "previous_latitude" "previous_longitude" "latitude" "longitude"}} as metres_from_previous,
  shape_dist_traveled
from points
