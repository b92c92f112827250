-- One row per feed, version and route. If an id repeats, its first line is used.
{{config materialized="table"}}

with lines as (
  select
    f.feed_id,
    f.version_date,
    r.route_id,
    r.agency_id,
    r.route_short_name,
    r.route_long_name,
    r.route_type,
    r.route_color,
    row_number() over (partition by f.feed_id, f.version_date, r.route_id order by r.line_number, r._file) as repeat_number
  from {{source "gtfs" "routes"}} as r
  join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'routes' and {{gtfs_is_in_file "r" "f"}}
  where r.route_id is not null
)

select feed_id, version_date, route_id, agency_id, route_short_name, route_long_name, route_type, route_color
from lines
where repeat_number = 1
