-- One row per stop of each trip that was seen and matched, with its scheduled times.
{{config materialized="ephemeral"}}

select
  t.feed_id,
  t.service_date,
  t.trip_key,
  t.has_trip_updates,
  v.stop_number,
  v.stop_sequence,
  v.stop_id,
  v.stop_name,
  v.latitude,
  v.longitude,
  v.is_visited_twice,
  v.distance_metres,
  v.arrival_at + t.start_seconds - v.start_seconds as scheduled_arrival_at,
  v.departure_at + t.start_seconds - v.start_seconds as scheduled_departure_at,
  case when not t.is_copy then v.headway_seconds end as scheduled_headway_seconds,
  v.is_timepoint,
  v.is_interpolated
from {{ref "fct_trips_performed"}} as t
join {{ref "int_gtfs_realtime__scheduled_visits"}} as v
  on v.feed_id = t.feed_id and v.service_date = t.service_date and v.trip_id = t.scheduled_trip_id
  and v.start_seconds = t.scheduled_start_seconds
where t.match_method is not null
