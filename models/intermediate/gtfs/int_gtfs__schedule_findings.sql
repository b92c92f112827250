-- One row per finding about a version's trips or calendars. docs/areas/gtfs.md explains the rules.
with trips as (
  select * from {{ref "int_gtfs__trips"}}
),

exceptions as (
  select * from {{ref "stg_gtfs__calendar_dates"}}
),

services as (
  select feed_id, version_date, service_id from {{ref "stg_gtfs__calendar"}}
  union
  select feed_id, version_date, service_id from exceptions
),

periods as (
  select
    *,
    max(end_seconds) over (
      partition by feed_id, version_date, trip_id
      order by start_seconds, end_seconds, headway_seconds
      rows between unbounded preceding and 1 preceding
    ) as earlier_end_seconds
  from {{ref "stg_gtfs__frequencies"}}
),

versions as (
  select
    feed_id,
    version_date,
    min({{byte_order "folder"}}) as folder,
    bool_or(file_name in ('routes', 'stops')) and bool_and(file_name in ('routes', 'stops', 'feed_info', 'agency', 'shapes')) as is_partial
  from {{ref "stg_gtfs__version_files"}}
  group by feed_id, version_date
),

versions_with_days as (
  select distinct feed_id, version_date from {{ref "int_gtfs__timetable_days"}}
)

select
  v.feed_id,
  v.version_date,
  case when v.is_partial then 'version_has_no_timetable' else 'version_gives_no_days' end as rule,
  v.folder as example
from versions as v
left join versions_with_days as d on d.feed_id = v.feed_id and d.version_date = v.version_date
where d.feed_id is null

union all
select
  feed_id,
  version_date,
  case when is_valid then 'feed_dates_include_no_service' else 'day_is_outside_feed_dates' end,
  cast(service_date as {{type "text"}})
from {{ref "int_gtfs__version_days"}}
where is_outside_feed_dates

union all
select feed_id, version_date, 'date_is_added_and_removed', concat('service ', service_id, ' on ', service_date)
from exceptions
where is_added_and_removed

union all
select t.feed_id, t.version_date, 'trip_has_no_calendar', 'trip ' || t.trip_id
from trips as t
left join services as s on s.feed_id = t.feed_id and s.version_date = t.version_date and s.service_id = t.service_id
where s.service_id is null

union all
select feed_id, version_date, 'trip_has_no_stop_times', 'trip ' || trip_id from trips where not is_counted

union all
select feed_id, version_date, 'trip_wraps_at_midnight', 'trip ' || trip_id from trips where wraps_at_midnight

union all
select feed_id, version_date, 'trip_goes_back_in_time', 'trip ' || trip_id from trips where goes_backwards

union all
select feed_id, version_date, 'frequency_ends_before_it_starts', 'trip ' || trip_id from periods where ends_before_it_starts

union all
select feed_id, version_date, 'frequencies_overlap', 'trip ' || trip_id from periods where start_seconds < earlier_end_seconds
