-- One row an hour, with two views of the same cancelled planned stops: those that were due in it, and those announced in
-- it. A train counts in every hour in which it lost a stop, so trains cannot be summed over hours.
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
    0 as announced_trains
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
    0
  from cancelled
  group by scheduled_hour

  union all

  select announced_hour, 0, 0, 0, 0, count(*), count(distinct trip_id)
  from cancelled
  where not is_unplanned
  group by announced_hour
)

select
  hour_start,
  {{#each (split "planned_stops, cancelled_stops, cancelled_trains, cancelled_unplanned_stops, announced_stops, announced_trains") as |measure|}}
  cast(sum({{measure}}) as bigint) as {{measure}},
  {{/each}}
  {{ratio "sum(cancelled_stops)" "sum(planned_stops)"}} as cancelled_share
from counts
group by hour_start
