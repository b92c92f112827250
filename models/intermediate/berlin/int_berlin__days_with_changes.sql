-- One row per trip day and calendar day that has a change file and lies among the times of those trips. A trip can run
-- past midnight, so a day's first change file affects the trips of other days too. This table says which.

with trip_days as (
  select
    trip_date,
    least(min(snapshot_at), min(scheduled_hour), min(planned_arrival_at), min(changed_arrival_at), min(changed_departure_at)) as first_at,
    greatest(max(snapshot_at), max(scheduled_hour), max(planned_arrival_at), max(changed_arrival_at), max(changed_departure_at)) as last_at
  from {{ref "fct_berlin_stops"}}
  group by trip_date
)

select trip_date, snapshot_date, true as has_change_file
from trip_days
join {{ref "stg_berlin__change_days"}} as change_days on snapshot_date between cast(first_at as date) and cast(last_at as date)
