-- One row per feed: the day that the Service dashboard shows. It has the commonest weekday timetable of the newest version
-- that gives days. A feed without weekday service gets its commonest timetable.
{{config primary_key="feed_id"}}

with timetables as (
  select
    feed_id,
    version_date,
    same_as_date,
    min(case when {{iso_weekday "service_date"}} <= 5 then service_date end) as first_weekday,
    count(*) filter (where {{iso_weekday "service_date"}} <= 5) as weekday_count,
    count(*) as day_count
  from {{ref "int_gtfs__distinct_days"}}
  group by feed_id, version_date, same_as_date
),

ranked as (
  select
    *,
    row_number() over (partition by feed_id order by version_date desc, weekday_count desc, day_count desc, same_as_date) as preference
  from timetables
)

select feed_id, version_date, coalesce(first_weekday, same_as_date) as service_date, day_count
from ranked
where preference = 1
