-- One row per feed, service and day on which it runs, according to that day's timetable.
with days as (
  select * from {{ref "int_gtfs__timetable_days"}}
),

rulings as (
  select d.feed_id, d.version_date, c.service_id, d.service_date, true as runs
  from days as d
  join {{ref "stg_gtfs__calendar"}} as c on c.feed_id = d.feed_id and c.version_date = d.version_date
  where {{gtfs_runs_on "c" "d.service_date"}}
  union all
  select d.feed_id, d.version_date, e.service_id, d.service_date, e.is_added
  from days as d
  join {{ref "stg_gtfs__calendar_dates"}} as e
    on e.feed_id = d.feed_id and e.version_date = d.version_date and e.service_date = d.service_date
)

select feed_id, version_date, service_id, service_date
from rulings
group by feed_id, version_date, service_id, service_date
having bool_and(runs)
