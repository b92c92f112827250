-- One row per feed, hour of polls, trip descriptor and stop, with the last values that the hour gave. Polls repeat each
-- other, so this is about a hundredth of their rows. Only this model reads the stop updates.
{{config materialized="incremental" partition_by="feed_id, poll_hour"}}

with stops as (
  select
    feed_id, poll_hour, trip_id, route_id, direction_id, start_date, start_time, is_copy, copy_trip_id, reporter_id,
    stop_id,
    stop_sequence,
    max(polled_at) as polled_at,
    {{gtfs_realtime_last "stop_state" "polled_at"}} as stop_state,
    {{gtfs_realtime_last "arrival" "polled_at"}} as arrival,
    max(case when arrival is not null then polled_at end) as arrival_polled_at,
    {{gtfs_realtime_last "departure" "polled_at"}} as departure,
    max(case when departure is not null then polled_at end) as departure_polled_at
  from {{ref "stg_gtfs_realtime__stop_updates"}}
  where {{in_touched_partitions "feed_id, poll_hour" (ref "stg_gtfs_realtime__stop_updates")}}
    and {{gtfs_realtime_near_touched_hours "header_timestamp"}}
  group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12
)

select
  feed_id,
  poll_hour,
  {{gtfs_realtime_descriptor_key}} as descriptor_key,
  stop_id,
  stop_sequence,
  polled_at,
  stop_state,
  arrival,
  arrival_polled_at,
  departure,
  departure_polled_at
from stops
