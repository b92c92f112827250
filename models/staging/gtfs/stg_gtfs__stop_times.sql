-- One row per line of stop_times.txt, with times in seconds as they are written. A missing time is the other one.
select
  f.feed_id,
  f.version_date,
  s.trip_id,
  s.stop_sequence,
  s.stop_id,
  {{gtfs_seconds "coalesce(s.arrival_time, s.departure_time)"}} as arrival_seconds,
  {{gtfs_seconds "coalesce(s.departure_time, s.arrival_time)"}} as departure_seconds,
  coalesce(s.pickup_type, 0) <> 1 as has_pickup,
  coalesce(s.timepoint, 1) <> 0 as is_timepoint,
  s.shape_dist_traveled
from {{source "gtfs" "stop_times"}} as s
join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'stop_times' and {{gtfs_is_in_file "s" "f"}}
where s.trip_id is not null
