-- One row per feed, hour of polls, trip descriptor and kind of report: trip updates, or positions.
{{config materialized="incremental" partition_by="feed_id, poll_hour"}}

with reports as (
  select
    feed_id, poll_hour, trip_id, route_id, direction_id, start_date, start_time, is_copy, copy_trip_id, reporter_id,
    true as is_trip_update, polled_at, trip_state, vehicle_id, copy_start_date, copy_start_time
  from {{ref "stg_gtfs_realtime__trip_updates"}}
  union all
  select
    feed_id, poll_hour, trip_id, route_id, direction_id, start_date, start_time, is_copy, copy_trip_id, reporter_id,
    false, polled_at, trip_state, vehicle_id, null, null
  from {{ref "stg_gtfs_realtime__vehicle_positions"}}
  where coalesce(trip_id, copy_trip_id, route_id) is not null
),

touched as (
  select *
  from reports
  where {{in_touched_partitions "feed_id, poll_hour" (list
      (ref "stg_gtfs_realtime__trip_updates") (ref "stg_gtfs_realtime__vehicle_positions")
    )}}
    and {{gtfs_realtime_near_touched_hours "polled_at"}}
),

states as (
  select
    feed_id, poll_hour, trip_id, route_id, direction_id, start_date, start_time, is_copy, copy_trip_id, reporter_id,
    is_trip_update, trip_state, vehicle_id, copy_start_date, copy_start_time,
    min(polled_at) as first_polled_at,
    max(polled_at) as polled_at
  from touched
  group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
),

sightings as (
  select
    feed_id, poll_hour, trip_id, route_id, direction_id, start_date, start_time, is_copy, copy_trip_id, reporter_id,
    is_trip_update,
    min(first_polled_at) as first_polled_at,
    max(polled_at) as last_polled_at,
    {{gtfs_realtime_last_text "coalesce(c.meaning, 'scheduled')" "polled_at"}} as trip_state,
    bool_or(coalesce(c.meaning = 'added', false)) as was_added,
    {{gtfs_realtime_last_text "vehicle_id" "polled_at"}} as vehicle_id,
    coalesce(max(case when is_copy then copy_start_date end), start_date) as start_day,
    coalesce(max(case when is_copy then copy_start_time end), start_time) as clock
  from states
  left join {{ref "gtfs_realtime_codes"}} as c on {{gtfs_realtime_means "c" "trip_state" "trip_state"}}
  group by 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11
)

-- A date, time or direction that cannot be read is null.
select
  feed_id,
  poll_hour,
  {{gtfs_realtime_descriptor_key}} as descriptor_key,
  is_trip_update,
  trip_id,
  route_id,
  case direction_id when '0' then 0 when '1' then 1 end as direction_id,
  case when {{regexp_contains "start_day" "^2[0-9]{3}(0[1-9]|1[0-2])(0[1-9]|[12][0-9]|3[01])$"}} then
    make_date(cast(left(start_day, 4) as integer), cast(substr(start_day, 5, 2) as integer), 1) + (cast(right(start_day, 2) as integer) - 1)
  end as start_date,
  case when {{regexp_contains "clock" "^[0-9]{1,3}:[0-5][0-9](:[0-5][0-9])?$"}} then {{gtfs_seconds "clock"}} end
    as start_seconds,
  is_copy,
  copy_trip_id,
  reporter_id,
  first_polled_at,
  last_polled_at,
  trip_state,
  was_added,
  vehicle_id
from sightings
