-- One row per scheduled departure of a trip and stop, for the days near polls. Its headway is the gap since the visit
-- of that route and direction before it, on the same service day.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with trips as (
  select * from {{ref "int_gtfs_realtime__scheduled_trips"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "int_gtfs_realtime__scheduled_trips")}}
),

visits as (
  select
    t.feed_id,
    t.service_date,
    t.trip_id,
    t.start_seconds,
    t.route_id,
    t.direction_id,
    p.stop_number,
    p.stop_sequence,
    p.stop_id,
    p.stop_name,
    p.latitude,
    p.longitude,
    p.is_visited_twice,
    p.distance_metres,
    t.day_starts_at + t.shift_seconds + s.arrival_seconds as arrival_at,
    t.day_starts_at + t.shift_seconds + s.departure_seconds as departure_at,
    t.day_starts_at + t.shift_seconds + case when p.stop_number = 1 then s.departure_seconds else s.arrival_seconds end
      as visit_at,
    s.is_timepoint,
    s.is_interpolated
  from trips as t
  join {{ref "int_gtfs__stop_times"}} as s on s.feed_id = t.feed_id and s.version_date = t.version_date and s.trip_id = t.trip_id
  join {{ref "int_gtfs__pattern_stops"}} as p
    on p.feed_id = t.feed_id and p.version_date = t.version_date and p.pattern_trip_id = t.pattern_trip_id
    and p.stop_sequence = s.stop_sequence
)

select
  *,
  visit_at - lag(visit_at) over (
    partition by feed_id, service_date, route_id, direction_id, stop_id
    order by visit_at nulls last, start_seconds, {{byte_order "trip_id"}}, stop_number
  ) as headway_seconds
from visits
