-- One row per file and trip update.
{{config row_wise=true}}

select
  feed_id,
  polled_at,
  polled_at - polled_at % 3600 as poll_hour,
  trip_id,
  route_id,
  direction_id,
  start_date,
  start_time,
  coalesce(trip_state in ('6', 'DUPLICATED'), false) as is_copy,
  copy_trip_id,
  case when start_time is null then reporter_id end as reporter_id,
  copy_start_date,
  copy_start_time,
  trip_state,
  vehicle_id,
  path,
  entity_number
from {{source "gtfs_realtime" "trip_updates"}}
where coalesce(trip_id, route_id, reporter_id) is not null
