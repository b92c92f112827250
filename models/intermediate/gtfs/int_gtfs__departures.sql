-- One row per feed, version, counted trip and departure. A trip in frequencies.txt departs once for each headway that
-- begins before its period ends. Where periods overlap, the same departure counts once.
{{config materialized="view"}}

-- A period that ends as it starts is how feeds write a single departure.
with repeats as (
  select *, {{series 0 (int_div "greatest(end_seconds - start_seconds - 1, 0)" "headway_seconds")}} as repeat_number
  from {{ref "stg_gtfs__frequencies"}}
),

starts as (
  select
    feed_id,
    version_date,
    trip_id,
    start_seconds + repeat_number * headway_seconds as start_seconds,
    bool_and(has_exact_times) as has_exact_times
  from repeats
  group by 1, 2, 3, 4
)

select
  t.feed_id,
  t.version_date,
  t.trip_id,
  t.route_id,
  t.service_id,
  t.direction_id,
  t.pattern_trip_id,
  s.trip_id is not null as is_frequency_trip,
  coalesce(s.has_exact_times, true) as has_exact_times,
  -- To be added to the trip's stop times.
  coalesce(s.start_seconds - t.departure_seconds, 0) as shift_seconds,
  coalesce(s.start_seconds, t.departure_seconds) as departure_seconds,
  coalesce(s.start_seconds, t.departure_seconds) + t.arrival_seconds - t.departure_seconds as arrival_seconds
from {{ref "int_gtfs__trips"}} as t
left join starts as s on s.feed_id = t.feed_id and s.version_date = t.version_date and s.trip_id = t.trip_id
where t.is_counted
