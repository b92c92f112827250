-- One row per feed, version and trip, with its times. If a version has stop times, a trip without any is not counted.
-- Of the trips with the same route, direction, shape and stops, one stands for all: pattern_trip_id.
with files as (
  select * from {{ref "stg_gtfs__version_files"}} where file_name = 'stop_times'
),

-- A folder may have both stop_times.txt and stop_times.csv.
times as (
  select
    f.feed_id,
    f.version_date,
    t.trip_id,
    min(t.departure_seconds) as departure_seconds,
    max(t.arrival_seconds) as arrival_seconds,
    bool_and(t.has_sequence) as has_sequence,
    max(t.last_sequence) as last_sequence,
    count(*) > 1 or bool_or(not t.is_complete or t.wraps_at_midnight) as needs_mending,
    sum(cast(t.stops_hash as decimal(38, 0))) as stops_hash,
    bool_or(t.wraps_at_midnight) as wraps_at_midnight,
    bool_or(t.goes_backwards) as goes_backwards
  from {{ref "int_gtfs__trip_times"}} as t
  join files as f on {{gtfs_is_in_file "t" "f"}}
  group by f.feed_id, f.version_date, t.trip_id
),

timed_versions as (
  select distinct feed_id, version_date from files
)

select
  t.feed_id,
  t.version_date,
  t.trip_id,
  t.route_id,
  t.service_id,
  t.direction_id,
  t.shape_id,
  min({{byte_order "t.trip_id"}}) over (
    partition by t.feed_id, t.version_date, t.route_id, t.direction_id, t.shape_id, s.stops_hash
  ) as pattern_trip_id,
  s.has_sequence,
  s.last_sequence,
  s.needs_mending,
  s.departure_seconds,
  s.arrival_seconds,
  s.wraps_at_midnight,
  s.goes_backwards,
  s.trip_id is not null or v.feed_id is null as is_counted
from {{ref "stg_gtfs__trips"}} as t
left join times as s on s.feed_id = t.feed_id and s.version_date = t.version_date and s.trip_id = t.trip_id
left join timed_versions as v on v.feed_id = t.feed_id and v.version_date = t.version_date
