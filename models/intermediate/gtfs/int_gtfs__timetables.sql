-- One row per feed and version that has days with trips. Regular service runs from starts_on to ends_on. The version is
-- the timetable from takes_over_on until the day before replaced_on.
with days as (
  select *, {{days_between "version_date" "service_date"}} as day_number
  from {{ref "int_gtfs__version_days"}}
  where is_valid
),

weeks as (
  select
    *,
    sum(trip_count) over (
      partition by feed_id, version_date order by day_number range between current row and 6 following
    ) as trips_in_next_week,
    sum(trip_count) over (
      partition by feed_id, version_date order by day_number range between 6 preceding and current row
    ) as trips_in_last_week,
    count(*) over (partition by feed_id, version_date order by day_number range between 1 preceding and 1 following) = 1
      and not has_weekly_service
      and bool_or(has_weekly_service) over (partition by feed_id, version_date) as is_lone_exception
  from days
),

thresholds as (
  select
    feed_id,
    version_date,
    {{var "gtfs_regular_week_share"}} * percentile_cont(0.5) within group (order by trips_in_next_week) as regular_trips
  from weeks
  group by feed_id, version_date
),

-- An old holiday, or a few trips that start before the others, are not regular service.
periods as (
  select
    w.feed_id,
    w.version_date,
    coalesce(
      min(w.service_date) filter (where w.trips_in_next_week >= t.regular_trips and not w.is_lone_exception),
      min(w.service_date)
    ) as starts_on,
    coalesce(
      max(w.service_date) filter (where w.trips_in_last_week >= t.regular_trips and not w.is_lone_exception),
      max(w.service_date)
    ) as ends_on
  from weeks as w
  join thresholds as t on t.feed_id = w.feed_id and t.version_date = w.version_date
  group by w.feed_id, w.version_date
),

-- A version that ended before its own date is an old feed that was downloaded later. Its first day counts as its date.
published as (
  select *, case when ends_on < version_date then starts_on else version_date end as published_on from periods
)

select
  feed_id,
  version_date,
  starts_on,
  ends_on,
  greatest(published_on, starts_on) as takes_over_on,
  min(greatest(published_on, starts_on)) over (
    partition by feed_id order by published_on, version_date rows between 1 following and unbounded following
  ) as replaced_on
from published
