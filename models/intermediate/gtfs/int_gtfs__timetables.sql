-- One row a version that has trips.txt and a calendar file, with the days on which it is the timetable. It takes over
-- on its date, or on its first service day if that is later. A feed's first timetable also covers the days before.
with calendars as (
  select feed_id, version_date, start_date, end_date from {{source "gtfs" "calendar"}}
  union all
  select
    feed_id,
    version_date,
    case when exception_type = 1 then service_date end,
    case when exception_type = 1 then service_date end
  from {{source "gtfs" "calendar_dates"}}
),

timetables as (
  select
    feed_id,
    version_date,
    greatest(version_date, min(start_date)) as takes_over_on,
    least(version_date, max(end_date)) - {{var "gtfs_schedule_days"}} as earliest_day
  from calendars
  where (feed_id, version_date) in (select feed_id, version_date from {{source "gtfs" "trips"}})
  group by feed_id, version_date
)

select
  feed_id,
  version_date,
  case when version_date = min(version_date) over (partition by feed_id) then earliest_day else takes_over_on end
    as first_day,
  least(
    takes_over_on + {{var "gtfs_schedule_days"}},
    min(takes_over_on) over (partition by feed_id order by version_date rows between 1 following and unbounded following)
  ) - 1 as last_day
from timetables
