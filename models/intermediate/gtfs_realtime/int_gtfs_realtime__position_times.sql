-- One row per trip and stop that its positions show it to have reached. The time is that of the first position at the
-- stop, or else lies between the positions before and after it. At the first stop, it is that of the last position there.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with positions as (
  select * from {{ref "int_gtfs_realtime__position_progress"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "int_gtfs_realtime__position_progress")}}
),

steps as (
  select
    *,
    lag(progress) over in_order as previous_progress,
    lag(reported_at) over in_order as previous_at,
    lead(progress) over in_order as next_progress,
    (lead(reported_at) over in_order) - reported_at <= {{var "gtfs_realtime_position_gap_seconds"}} as is_followed,
    reported_at - lag(reported_at) over in_order <= {{var "gtfs_realtime_position_gap_seconds"}} as follows
  from positions
  where progress is not null
  window in_order as (partition by trip_key, vehicle_id order by reported_at)
),

passed as (
  select *, {{series "case when follows then least(floor(previous_progress) + 1, ceil(progress)) else ceil(progress) end" "floor(progress)"}}
    as stop_number
  from steps
)

select
  feed_id,
  service_date,
  trip_key,
  stop_number,
  cast(null as {{type "text"}}) as stop_id,
  case when stop_number = 1 then max(reported_at) else min(case
    when progress = stop_number then reported_at
    else previous_at + cast(floor(0.5 + (reported_at - previous_at) * {{ratio "stop_number - previous_progress" "progress - previous_progress"}}) as bigint)
  end) end as visited_at
from passed
where stop_number > 1 or (is_followed and next_progress > 1)
group by feed_id, service_date, trip_key, stop_number

union all
select feed_id, service_date, trip_key, null, stopped_at_stop_id, min(reported_at)
from positions
where progress is null and stopped_at_stop_id is not null
group by feed_id, service_date, trip_key, stopped_at_stop_id
