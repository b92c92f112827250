-- One row per sighting, with the trip that it belongs to. A match by start time is dropped if the trip is ADDED, or if
-- another update of that day names the scheduled trip by its id.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with matches as (
  select
    *,
    bool_or(match_method = 'trip_id' and not is_copy) over (
      partition by feed_id, service_date, scheduled_trip_id, scheduled_start_seconds
    ) as is_named_by_id,
    bool_or(was_added) over (partition by feed_id, service_date, coalesce(trip_id, descriptor_key)) as is_added,
    min(start_seconds) over same_poll < max(start_seconds) over same_poll as has_namesake
  from {{ref "int_gtfs_realtime__matches"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "int_gtfs_realtime__matches")}}
  window same_poll as (partition by feed_id, service_date, trip_id, is_trip_update, last_polled_at)
),

judged as (
  select
    *,
    coalesce(match_method = 'trip_id' or (match_method = 'start_time' and not is_named_by_id and not is_added), false)
      as is_matched,
    -- Without a timetable, an id that has two starts in one poll is taken for a frequency trip.
    bool_or(has_namesake or trip_state = 'unscheduled') over (partition by feed_id, service_date, trip_id) as is_repeated
  from matches
),

named as (
  select
    *,
    case
      when is_matched and not is_copy then {{surrogate_key (list "'scheduled'" "scheduled_trip_id" "start_seconds")}}
      when trip_id is null then {{surrogate_key (list "route_id" "direction_id" "start_seconds" "reporter_id")}}
      when has_copy_id then {{surrogate_key (list "trip_id")}}
      when is_copy or is_repeated then {{surrogate_key (list "is_copy" "trip_id" "start_seconds")}}
      else {{surrogate_key (list "trip_id")}}
    end as name_in_day
  from judged
)

select
  feed_id,
  service_date,
  {{surrogate_key (list "feed_id" "service_date" "name_in_day")}} as trip_key,
  poll_hour,
  descriptor_key,
  is_trip_update,
  trip_id,
  route_id,
  direction_id,
  start_seconds,
  is_copy,
  coalesce(match_method = 'start_time' and is_named_by_id, false) as is_twin,
  first_polled_at,
  last_polled_at,
  trip_state,
  vehicle_id,
  case when is_matched then match_method end as match_method,
  case when is_matched then scheduled_trip_id end as scheduled_trip_id,
  case when is_matched then scheduled_start_seconds end as scheduled_start_seconds
from named
