-- One row a feed, service and day on which it runs, according to the timetable in force.
with timetables as (
  select * from {{ref "int_gtfs__timetables"}}
),

periods as (
  select c.*, greatest(c.start_date, t.first_day) as first_day, least(c.end_date, t.last_day) as last_day
  from {{source "gtfs" "calendar"}} as c
  join timetables as t on t.feed_id = c.feed_id and t.version_date = c.version_date
  where c.service_id is not null
),

period_days as (
  select *, {{series 0 (days_between "first_day" "last_day")}} as day_offset from periods
),

rulings as (
  select feed_id, version_date, service_id, first_day + day_offset as service_date, true as runs
  from period_days
  where 1 = case {{iso_weekday "first_day + day_offset"}}
    when 1 then monday when 2 then tuesday when 3 then wednesday when 4 then thursday
    when 5 then friday when 6 then saturday else sunday
  end
  union all
  select e.feed_id, e.version_date, e.service_id, e.service_date, e.exception_type = 1
  from {{source "gtfs" "calendar_dates"}} as e
  join timetables as t
    on t.feed_id = e.feed_id and t.version_date = e.version_date and e.service_date between t.first_day and t.last_day
)

select feed_id, version_date, service_id, service_date
from rulings
group by feed_id, version_date, service_id, service_date
having bool_and(runs)
