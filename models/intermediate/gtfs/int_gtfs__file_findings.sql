-- One row per finding about a version's files or their lines. docs/areas/gtfs.md explains the rules.
with copies as (
  select * from {{ref "stg_gtfs__copies"}}
),

files as (
  select * from {{ref "stg_gtfs__version_files"}}
),

-- Each line's id, and the values that the models read from it.
lines as (
  select 'routes' as file_name, _file, folder, version_date, problem, route_id as id,
    concat_ws('|', agency_id, route_short_name, route_long_name, route_type, route_color) as line_values
  from {{source "gtfs" "routes"}}
  union all
  select 'stops', _file, folder, version_date, problem, stop_id,
    concat_ws('|', stop_code, stop_name, stop_lat, stop_lon, zone_id, location_type, parent_station, platform_code)
  from {{source "gtfs" "stops"}}
  union all
  select 'trips', _file, folder, version_date, problem, trip_id, concat_ws('|', route_id, service_id, direction_id)
  from {{source "gtfs" "trips"}}
  union all
  select 'calendar', _file, folder, version_date, problem, service_id,
    concat_ws('|', monday, tuesday, wednesday, thursday, friday, saturday, sunday, start_date, end_date)
  from {{source "gtfs" "calendar"}}
),

ids as (
  select f.feed_id, f.version_date, f.file_name, l.id, l.problem, l.line_values
  from lines as l
  join files as f on f.file_name = l.file_name and {{gtfs_is_in_file "l" "f"}}
)

select feed_id, version_date, 'version_has_no_date' as rule, cast(1 as bigint) as finding_count, folder as example
from copies
where version_date is null

union all
select feed_id, version_date, 'version_was_replaced', 1, folder
from copies
where version_date is not null and is_replaced

union all
select feed_id, version_date, 'copy_is_left_out', 1, folder
from copies
where version_date is not null and not is_used and not is_replaced

union all
select feed_id, version_date, 'version_holds_several_feeds', 1, folder
from copies
where is_used and is_separate_feed

union all
select feed_id, version_date, 'line_has_a_fault', problem_count, file_name || '.txt: ' || example_problem
from files
where problem_count > 0

union all
select feed_id, version_date, 'file_lists_nothing', 1, file_name || '.txt'
from ids
where id is null and problem is null and file_name <> 'calendar'

union all
select feed_id, version_date, 'id_repeats_with_different_values', 1, file_name || '.txt: ' || id
from ids
where id is not null
group by feed_id, version_date, file_name, id
having min(line_values) <> max(line_values)

union all
select feed_id, version_date, 'stop_has_bad_coordinates', 1, 'stop ' || stop_id
from {{ref "stg_gtfs__stops"}}
where has_bad_coordinates

union all
select r.feed_id, r.version_date, 'route_type_is_unknown', 1, 'route ' || r.route_id
from {{ref "stg_gtfs__routes"}} as r
left join {{ref "gtfs_route_types"}} as t on r.route_type between t.first_type and t.last_type
where t.transport_mode is null
