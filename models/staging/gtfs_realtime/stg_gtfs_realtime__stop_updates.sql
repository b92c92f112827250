-- One row per file, trip update and stop. `arrival` and `departure` hold the time, or else the delay in seconds. A value
-- from a billion on is a time. A time such as 0, which some feeds write for "none", is no value.
{{config row_wise=true}}

select
  feed_id,
  {{gtfs_realtime_poll_times}},
  trip_id,
  route_id,
  direction_id,
  start_date,
  start_time,
  coalesce(trip_state in ('6', 'DUPLICATED'), false) as is_copy,
  copy_trip_id,
  case when start_time is null then reporter_id end as reporter_id,
  stop_id,
  stop_sequence,
  -- 0 served, 1 skipped, 2 no data
  case when stop_state in ('1', 'SKIPPED') then 1 when stop_state in ('2', 'NO_DATA') then 2 else 0 end as stop_state,
  cast(floor(case
    when arrival_time between 1e9 and 3e9 then arrival_time
    when abs(arrival_delay) < 1e8 then arrival_delay
  end) as bigint) as arrival,
  cast(floor(case
    when departure_time between 1e9 and 3e9 then departure_time
    when abs(departure_delay) < 1e8 then departure_delay
  end) as bigint) as departure
from {{source "gtfs_realtime" "stop_updates"}}
where stop_id is not null or stop_sequence is not null
