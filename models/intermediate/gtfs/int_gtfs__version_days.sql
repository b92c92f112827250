-- One row per feed, version and day on which that version has trips, whether or not it is the timetable on that day.
with services as (
  select feed_id, version_date, service_id, count(*) as trip_count
  from {{ref "int_gtfs__departures"}}
  group by feed_id, version_date, service_id
),

-- Many services have the same days, so each set of days is listed only once.
weeks as (
  select c.feed_id, c.version_date, c.weekdays, c.start_date, c.end_date, sum(s.trip_count) as trip_count
  from {{ref "stg_gtfs__calendar"}} as c
  join services as s on s.feed_id = c.feed_id and s.version_date = c.version_date and s.service_id = c.service_id
  where c.weekdays <> '0000000'
  group by c.feed_id, c.version_date, c.weekdays, c.start_date, c.end_date
),

limits as (
  select
    v.feed_id,
    v.version_date,
    least(v.version_date, max(w.end_date)) - {{var "gtfs_schedule_days"}} as earliest_day,
    greatest(v.version_date, v.known_on, min(w.start_date)) + {{var "gtfs_schedule_days"}} - 1 as latest_day
  from {{ref "stg_gtfs__copies"}} as v
  left join weeks as w on w.feed_id = v.feed_id and w.version_date = v.version_date
  where v.is_used
  group by v.feed_id, v.version_date, v.known_on
),

periods as (
  select w.*, greatest(w.start_date, l.earliest_day) as first_day, least(w.end_date, l.latest_day) as last_day
  from weeks as w
  join limits as l on l.feed_id = w.feed_id and l.version_date = w.version_date
),

period_days as (
  select *, {{series 0 (days_between "first_day" "last_day")}} as day_offset from periods
),

counts as (
  select feed_id, version_date, first_day + day_offset as service_date, trip_count, true as is_weekly
  from period_days
  where {{gtfs_runs_on "period_days" "first_day + day_offset"}}
  union all
  -- An exception changes the count only if calendar.txt says the opposite.
  select e.feed_id, e.version_date, e.service_date, case when e.is_added then s.trip_count else -s.trip_count end, false
  from {{ref "stg_gtfs__calendar_dates"}} as e
  join services as s on s.feed_id = e.feed_id and s.version_date = e.version_date and s.service_id = e.service_id
  join limits as l on l.feed_id = e.feed_id and l.version_date = e.version_date
  left join {{ref "stg_gtfs__calendar"}} as c
    on c.feed_id = e.feed_id and c.version_date = e.version_date and c.service_id = e.service_id
  where e.is_added <> coalesce({{gtfs_runs_on "c" "e.service_date"}}, false)
    and e.service_date between l.earliest_day and l.latest_day
),

days as (
  select
    d.feed_id,
    d.version_date,
    d.service_date,
    cast(sum(d.trip_count) as bigint) as trip_count,
    bool_or(d.is_weekly) as has_weekly_service,
    coalesce(d.service_date < v.feed_start_date or d.service_date > v.feed_end_date, false) as is_outside_feed_dates
  from counts as d
  join {{ref "stg_gtfs__copies"}} as v on v.is_used and v.feed_id = d.feed_id and v.version_date = d.version_date
  group by d.feed_id, d.version_date, d.service_date, v.feed_start_date, v.feed_end_date
  having sum(d.trip_count) > 0
)

-- If the dates of feed_info.txt include no day with trips, they are wrong, and are not applied.
select
  *,
  not is_outside_feed_dates or bool_and(is_outside_feed_dates) over (partition by feed_id, version_date) as is_valid
from days
