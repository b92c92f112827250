-- One row per stop time of the trips that cannot be used as written. A repeated line counts once. Without stop_sequence,
-- the times give the order. A clock that wraps goes on past 24:00. A blank time is interpolated by distance.
{{config materialized="incremental" partition_by="feed_id, version_date"}}

with trips as (
  select *
  from {{ref "int_gtfs__trips"}}
  where needs_mending
    and {{in_touched_partitions "feed_id, version_date" (list (ref "stg_gtfs__version_files") (ref "int_gtfs__trips"))}}
),

lines as (
  select
    s.feed_id,
    s.version_date,
    s.trip_id,
    case when t.has_sequence then s.stop_sequence end as stop_sequence,
    s.stop_id,
    s.arrival_seconds + case when t.wraps_at_midnight and s.arrival_seconds + 86400 <= t.arrival_seconds then 86400 else 0 end
      as arrival_seconds,
    s.departure_seconds + case when t.wraps_at_midnight and s.departure_seconds < t.departure_seconds then 86400 else 0 end
      as departure_seconds,
    s.has_pickup,
    s.is_timepoint,
    s.shape_dist_traveled
  from {{ref "stg_gtfs__stop_times"}} as s
  join trips as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.trip_id
  where s.stop_id is not null and (t.has_sequence or s.arrival_seconds is not null)
),

-- Each line beside the one before it.
steps as (
  select
    l.*,
    row_number() over in_order as line_number,
    coalesce(
      l.stop_sequence = lag(l.stop_sequence) over in_order,
      l.stop_id = lag(l.stop_id) over in_order and l.arrival_seconds = lag(l.arrival_seconds) over in_order,
      false
    ) as is_repeat,
    p.latitude,
    p.longitude,
    lag(p.latitude) over in_order as previous_latitude,
    lag(p.longitude) over in_order as previous_longitude
  from lines as l
  left join {{ref "stg_gtfs__stops"}} as p on p.feed_id = l.feed_id and p.version_date = l.version_date and p.stop_id = l.stop_id
  window in_order as (
    partition by l.feed_id, l.version_date, l.trip_id
    order by l.stop_sequence, l.arrival_seconds nulls last, l.departure_seconds, {{byte_order "l.stop_id"}}, l.has_pickup
  )
),

-- How far along the trip a stop is: by the feed's distances, or else by straight lines, or else by counting stops.
placed as (
  select
    *,
    row_number() over so_far as stop_number,
    line_number = max(line_number) over whole_trip as is_last_stop,
    case
      when bool_and(shape_dist_traveled is not null) over whole_trip then shape_dist_traveled
      when bool_and(latitude + longitude is not null) over whole_trip then coalesce(
        sum({{round_to (great_circle_metres "previous_latitude" "previous_longitude" "latitude" "longitude")}}) over so_far, 0
      )
      else row_number() over so_far
    end as along
  from steps
  where not is_repeat
  window
    so_far as (partition by feed_id, version_date, trip_id order by line_number rows unbounded preceding),
    whole_trip as (
      partition by feed_id, version_date, trip_id order by line_number rows between unbounded preceding and unbounded following
    )
),

bracketed as (
  select
    *,
    max(departure_seconds) over earlier as from_seconds,
    min(arrival_seconds) over later as to_seconds,
    max(case when arrival_seconds is not null then along end) over earlier as from_along,
    min(case when arrival_seconds is not null then along end) over later as to_along
  from placed
  window
    earlier as (partition by feed_id, version_date, trip_id order by line_number rows unbounded preceding),
    later as (partition by feed_id, version_date, trip_id order by line_number rows between current row and unbounded following)
),

estimated as (
  select
    *,
    cast(floor(
      from_seconds + 0.5 + (to_seconds - from_seconds)
        * least(1, greatest(0, coalesce({{ratio "along - from_along" "to_along - from_along"}}, 0)))
    ) as integer) as estimated_seconds
  from bracketed
)

select
  feed_id,
  version_date,
  trip_id,
  cast(coalesce(stop_sequence, stop_number) as bigint) as stop_sequence,
  stop_id,
  coalesce(arrival_seconds, estimated_seconds) as arrival_seconds,
  coalesce(departure_seconds, estimated_seconds) as departure_seconds,
  has_pickup,
  is_timepoint and arrival_seconds is not null as is_timepoint,
  shape_dist_traveled,
  arrival_seconds is null and estimated_seconds is not null as is_interpolated,
  is_last_stop
from estimated
