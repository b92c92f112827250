-- One row per hour, with two views of the cancelled planned stops: those that were due in the hour, and those that were
-- announced in it. A train counts in every hour in which it lost a stop, so trains cannot be summed over hours.
{{config primary_key="hour_start"}}

with cancelled as (
  select trip_id, is_unplanned, scheduled_hour, cast(date_trunc('hour', cancelled_at) as timestamp) as announced_hour
  from {{ref "fct_berlin_stops"}}
  where is_cancelled and scheduled_hour is not null
),

counts as (
  select
    hour_start,
    sum(planned_stops) as planned_stops,
    0 as cancelled_stops,
    0 as cancelled_trains,
    0 as cancelled_unplanned_stops,
    0 as announced_stops,
    0 as announced_trains,
    bool_and(has_change_file) as has_change_file
  from {{ref "berlin_delays_hourly"}}
  where planned_stops > 0
  group by hour_start

  union all

  select
    scheduled_hour,
    0,
    count(*) filter (where not is_unplanned),
    count(distinct case when not is_unplanned then trip_id end),
    count(*) filter (where is_unplanned),
    0,
    0,
    false
  from cancelled
  group by scheduled_hour

  union all

  select announced_hour, 0, 0, 0, 0, count(*), count(distinct trip_id), false
  from cancelled
  where not is_unplanned
  group by announced_hour
)

select
  hour_start,
  cast(sum(planned_stops) as bigint) as planned_stops,
  cast(sum(cancelled_stops) as bigint) as cancelled_stops,
  cast(sum(cancelled_trains) as bigint) as cancelled_trains,
  cast(sum(cancelled_unplanned_stops) as bigint) as cancelled_unplanned_stops,
  cast(sum(announced_stops) as bigint) as announced_stops,
  cast(sum(announced_trains) as bigint) as announced_trains,
  case when bool_or(has_change_file) then {{ratio "sum(cancelled_stops)" "sum(planned_stops)"}} end as cancelled_share
from counts
group by hour_start
