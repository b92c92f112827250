-- One row per file and vehicle. If the vehicle gives no time, or one more than an hour after the poll, the poll's is used.
-- Here the trip_id of a DUPLICATED trip is the copy's own id.
{{config row_wise=true}}

with positions as (
  select
    *,
    coalesce(trip_state in ('6', 'DUPLICATED'), false) as is_copy,
    {{gtfs_is_on_earth "latitude" "longitude"}} as is_on_earth,
    case when vehicle_timestamp between 1e9 and polled_at + 3600 then vehicle_timestamp else polled_at end
      as report_timestamp
  from {{source "gtfs_realtime" "vehicle_positions"}}
  where vehicle_id is not null
)

select
  feed_id,
  polled_at,
  polled_at - polled_at % 3600 as poll_hour,
  case when not is_copy then trip_id end as trip_id,
  route_id,
  direction_id,
  start_date,
  start_time,
  is_copy,
  case when is_copy then trip_id end as copy_trip_id,
  case when start_time is null then reporter_id end as reporter_id,
  trip_state,
  vehicle_id,
  cast(floor(report_timestamp) as bigint) as reported_at,
  cast(floor(report_timestamp / 3600) as bigint) * 3600 as report_hour,
  case when is_on_earth then latitude end as latitude,
  case when is_on_earth then longitude end as longitude,
  bearing,
  speed,
  stop_id,
  current_stop_sequence as stop_sequence,
  current_status,
  occupancy_status
from positions
