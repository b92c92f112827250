-- One row per file, trip update and stop. `arrival` and `departure` hold the time, or else the delay in seconds. A value
-- from a billion on is a time. A time such as 0, which some feeds write for "none", is no value.
{{config row_wise=true}}

select
  polled_at,
  path,
  entity_number,
  stop_id,
  stop_sequence,
  -- 0 served, 1 skipped, 2 no data
  case when stop_state in ('1', 'SKIPPED') then 1 when stop_state in ('2', 'NO_DATA') then 2 else 0 end as stop_state,
  case
    when arrival_time between 1000000000 and 3000000000 then arrival_time
    when arrival_delay between -100000000 and 100000000 then arrival_delay
  end as arrival,
  case
    when departure_time between 1000000000 and 3000000000 then departure_time
    when departure_delay between -100000000 and 100000000 then departure_delay
  end as departure
from {{source "gtfs_realtime" "stop_updates"}}
where stop_id is not null or stop_sequence is not null
