-- One row per feed, version and trip. If an id repeats, its first line is used.
{{config materialized="table"}}

with lines as (
  select
    f.feed_id,
    f.version_date,
    t.trip_id,
    t.route_id,
    t.service_id,
    t.direction_id,
    t.shape_id,
    row_number() over (partition by f.feed_id, f.version_date, t.trip_id order by t.line_number, t._file) as repeat_number
  from {{source "gtfs" "trips"}} as t
  join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'trips' and {{gtfs_is_in_file "t" "f"}}
  where t.trip_id is not null and t.route_id is not null and t.service_id is not null
)

select feed_id, version_date, trip_id, route_id, service_id, direction_id, shape_id
from lines
where repeat_number = 1
