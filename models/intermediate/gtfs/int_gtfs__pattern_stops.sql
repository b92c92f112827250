-- One row per stop of each trip that stands for a pattern, with its distance from the first stop.
-- GTFS leaves the unit of shape_dist_traveled open, so it is scaled to the length of the shape. If there is none, or the
-- result is not plausible, the distance is that of straight lines from stop to stop.
{{config materialized="incremental" partition_by="feed_id, version_date"}}

with stop_times as (
  select *
  from {{ref "int_gtfs__stop_times"}}
  where stands_for_pattern
    and {{in_touched_partitions "feed_id, version_date" (list
      (ref "stg_gtfs__version_files") (ref "stg_gtfs__stops") (ref "int_gtfs__trips") (ref "int_gtfs__mended_stop_times") (ref "gtfs_shapes")
    )}}
),

shapes as (
  select feed_id, version_date, shape_id, sum(metres_from_previous) as metres, max(shape_dist_traveled) as units
  from {{ref "gtfs_shapes"}}
  where {{in_touched_partitions "feed_id, version_date"}}
  group by feed_id, version_date, shape_id
  having sum(metres_from_previous) > 0
),

stops as (
  select
    s.feed_id,
    s.version_date,
    s.trip_id,
    s.stop_sequence,
    s.stop_id,
    s.shape_dist_traveled,
    p.stop_name,
    p.latitude,
    p.longitude,
    cast(row_number() over in_order as integer) as stop_number,
    lag(p.latitude) over in_order as previous_latitude,
    lag(p.longitude) over in_order as previous_longitude,
    coalesce(s.shape_dist_traveled >= coalesce(lag(s.shape_dist_traveled) over in_order, 0), false) as goes_forward
  from stop_times as s
  left join {{ref "stg_gtfs__stops"}} as p on p.feed_id = s.feed_id and p.version_date = s.version_date and p.stop_id = s.stop_id
  window in_order as (partition by s.feed_id, s.version_date, s.trip_id order by s.stop_sequence)
),

measured as (
  select
    s.*,
    h.metres as shape_metres,
    case when bool_and(s.goes_forward) over whole_trip then
      (s.shape_dist_traveled - min(s.shape_dist_traveled) over whole_trip)
      * {{ratio "h.metres" "coalesce(h.units, max(s.shape_dist_traveled) over whole_trip)"}}
    end as along_shape,
    case when bool_and(s.latitude + s.longitude is not null) over whole_trip then coalesce(
      sum({{great_circle_metres "s.previous_latitude" "s.previous_longitude" "s.latitude" "s.longitude"}}) over so_far, 0
    ) end as along_lines
  from stops as s
  join {{ref "int_gtfs__trips"}} as t on t.feed_id = s.feed_id and t.version_date = s.version_date and t.trip_id = s.trip_id
  left join shapes as h on h.feed_id = t.feed_id and h.version_date = t.version_date and h.shape_id = t.shape_id
  window
    whole_trip as (partition by s.feed_id, s.version_date, s.trip_id),
    so_far as (partition by s.feed_id, s.version_date, s.trip_id order by s.stop_number)
),

judged as (
  select
    *,
    coalesce(
      max(along_shape) over whole_trip between 0.8 * coalesce(max(along_lines) over whole_trip, 1) and 1.1 * shape_metres,
      false
    ) as is_along_shape
  from measured
  window whole_trip as (partition by feed_id, version_date, trip_id)
)

select
  feed_id,
  version_date,
  trip_id as pattern_trip_id,
  stop_number,
  stop_sequence,
  stop_id,
  coalesce(stop_name, stop_id) as stop_name,
  latitude,
  longitude,
  count(*) over (partition by feed_id, version_date, trip_id, stop_id) > 1 as is_visited_twice,
  cast({{round_to "case when is_along_shape then along_shape else along_lines end"}} as bigint) as distance_metres,
  is_along_shape,
  cast({{round_to "shape_metres"}} as bigint) as shape_metres
from judged
