-- One row per GTFS file that was loaded. Files with the same copy_id belong together: their ids refer to each other.
{{config materialized="table"}}

with lines as (
  select 'routes' as file_name, _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "routes"}}
  union all
  select 'stops', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "stops"}}
  union all
  select 'trips', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "trips"}}
  union all
  select 'stop_times', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "stop_times"}}
  union all
  select 'calendar', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "calendar"}}
  union all
  select 'calendar_dates', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "calendar_dates"}}
  union all
  select 'frequencies', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "frequencies"}}
  union all
  select 'feed_info', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "feed_info"}}
  union all
  select 'agency', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "agency"}}
  union all
  select 'shapes', _file, folder, subfolder, feed_id, version_date, loaded_at, problem
  from {{source "gtfs" "shapes"}}
),

files as (
  select
    file_name,
    _file,
    folder,
    subfolder,
    feed_id,
    version_date,
    -- The zip, or the folder of a loose file.
    {{regexp_replace_all "_file" "(?i)/[^/]+[.](txt|csv|xlsx)([.]gz)?$"}} as container,
    max(loaded_at) as loaded_at,
    count(problem) as problem_count,
    min({{byte_order "problem"}}) as example_problem
  from lines
  group by file_name, _file, folder, subfolder, feed_id, version_date
),

-- If no file of a dated version is there twice, its files belong together, even if a large one has its own zip.
checked as (
  select *, version_date is not null and max(namesakes) over (partition by feed_id, version_date) = 1 as is_only_copy
  from (select *, count(*) over (partition by feed_id, version_date, file_name) as namesakes from files) as counted
)

-- Rows that were stored before the source had the column `folder` have null there.
select
  file_name,
  _file,
  case
    when is_only_copy then concat(feed_id, ':', version_date)
    when container = _file then concat(_file, ':', coalesce(folder, ''))
    else coalesce(folder, container)
  end as copy_id,
  coalesce(folder, container) as folder,
  case when not is_only_copy then subfolder end as subfolder,
  case when container = _file then _file end as zip_file,
  feed_id,
  version_date,
  loaded_at,
  problem_count,
  example_problem
from checked
