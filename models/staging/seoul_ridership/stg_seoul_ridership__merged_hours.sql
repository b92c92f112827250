-- One row per month, line, station and hour, only where the latest registration has several versions. Two versions that
-- agree on every hour they share are copies, and those hours count once. Versions that differ are summed.
{{config materialized="table"}}

with versions as (
  select * from {{ref "stg_seoul_ridership__latest"}} where version_count > 1
),

hours as (
  {{unpivot_seoul_hours relation="versions" keep="month_start, use_ym, line_name, station_name, registered_on, version_number"}}
),

-- Each hour of a version, beside the same hour of every version before it.
shared_hours as (
  select
    month_start,
    line_name,
    station_name,
    hour_of_day,
    later.version_number,
    bool_and(later.boardings = earlier.boardings and later.alightings = earlier.alightings) over (
      partition by month_start, line_name, station_name, later.version_number, earlier.version_number
    ) as is_copy
  from hours as later
  inner join hours as earlier using (month_start, line_name, station_name, hour_of_day)
  where earlier.version_number < later.version_number
),

copied_hours as (
  select distinct * from shared_hours where is_copy
)

select
  month_start,
  use_ym,
  line_name,
  station_name,
  registered_on,
  hour_of_day,
  cast(sum(boardings) as integer) as boardings,
  cast(sum(alightings) as integer) as alightings,
  count(*) as summed_records
from hours
left join copied_hours using (month_start, line_name, station_name, hour_of_day, version_number)
where copied_hours.is_copy is null
group by month_start, use_ym, line_name, station_name, registered_on, hour_of_day
