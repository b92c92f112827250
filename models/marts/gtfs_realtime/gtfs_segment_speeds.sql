-- One row per feed, service day, route, direction, local hour and pair of adjacent stops at which a trip was observed.
-- A run lasts from one visit to the next, so it includes the wait at the first of them. A propagated time only repeats
-- the timetable, and is left out.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with visits as (
  select
    *,
    {{epoch_seconds "actual_time_utc"}} as actual_at,
    {{epoch_seconds "scheduled_time_utc"}} as scheduled_at
  from {{ref "fct_stop_visits"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "fct_stop_visits")}} and time_source <> 'propagated' and delay_seconds is not null
),

segments as (
  select
    a.feed_id,
    a.service_date,
    a.route_id,
    a.direction_id,
    a.hour_of_day,
    a.stop_id as from_stop_id,
    b.stop_id as to_stop_id,
    max({{byte_order "a.route_name"}}) as route_name,
    min(a.stop_number) as from_stop_number,
    count(*) as run_count,
    case when count(b.distance_metres) = count(*) then cast(sum(b.distance_metres - a.distance_metres) as bigint) end
      as distance_metres_sum,
    cast(sum(b.actual_at - a.actual_at) as bigint) as run_seconds_sum,
    cast(sum(b.scheduled_at - a.scheduled_at) as bigint) as scheduled_run_seconds_sum
  from visits as a
  join visits as b on b.trip_key = a.trip_key and b.stop_number = a.stop_number + 1
  where b.actual_at >= a.actual_at and b.stop_id <> a.stop_id
  group by 1, 2, 3, 4, 5, 6, 7
)

select
  s.*,
  {{ratio "s.run_seconds_sum" "s.run_count"}} as mean_run_seconds,
  {{ratio "s.scheduled_run_seconds_sum" "s.run_count"}} as scheduled_run_seconds,
  3.6 * {{ratio "s.distance_metres_sum" "s.run_seconds_sum"}} as speed_kmh,
  3.6 * {{ratio "s.distance_metres_sum" "s.scheduled_run_seconds_sum"}} as scheduled_speed_kmh,
  coalesce(a.stop_name, s.from_stop_id) as from_stop_name,
  coalesce(b.stop_name, s.to_stop_id) as to_stop_name,
  a.latitude as from_latitude,
  a.longitude as from_longitude,
  b.latitude as to_latitude,
  b.longitude as to_longitude
from segments as s
join {{ref "int_gtfs_realtime__days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
left join {{ref "stg_gtfs__stops"}} as a on a.feed_id = d.feed_id and a.version_date = d.version_date and a.stop_id = s.from_stop_id
left join {{ref "stg_gtfs__stops"}} as b on b.feed_id = d.feed_id and b.version_date = d.version_date and b.stop_id = s.to_stop_id
