-- A stop's next scheduled departures. `stop` is the id or name of a stop or station, and `at` is local time. The trips of
-- the days before count too, since they may run past midnight. On a night when the clocks change, times can be an hour off.
with asked as (
  select {{param "feed" default="riverton"}} as feed_id, {{param "at" type="timestamp"}} as local_at
),

days as (
  select d.*
  from {{ref "int_gtfs__distinct_days"}} as d
  join asked as a on a.feed_id = d.feed_id and d.service_date between cast(a.local_at as date) - 3 and cast(a.local_at as date) + 1
),

stops as (
  select distinct d.feed_id, d.version_date, s.stop_id, s.stop_name
  from days as d
  join {{ref "dim_stops"}} as s on s.feed_id = d.feed_id and {{valid_on "s" "d.version_date"}}
  where {{param "stop"}} in (s.stop_id, s.stop_name, s.parent_station)
),

departures as (
  select
    cast(d.service_date as timestamp) + (c.departure_seconds + t.shift_seconds) * interval '1' second as departs_at,
    t.route_name,
    last_stop.stop_name as destination,
    s.stop_name,
    c.is_interpolated or not t.has_exact_times as is_approximate,
    t.trip_id
  from stops as s
  join {{ref "int_gtfs__stop_times"}} as c on c.feed_id = s.feed_id and c.version_date = s.version_date and c.stop_id = s.stop_id
  join days as d on d.feed_id = c.feed_id and d.version_date = c.version_date
  join {{ref "int_gtfs__distinct_day_trips"}} as t on t.feed_id = d.feed_id and t.same_as_date = d.same_as_date and t.trip_id = c.trip_id
  join {{ref "int_gtfs__patterns"}} as p
    on p.feed_id = t.feed_id and p.version_date = t.version_date and p.pattern_trip_id = t.pattern_trip_id
  join {{ref "gtfs_pattern_stops"}} as last_stop on last_stop.pattern_key = p.pattern_key and last_stop.stop_number = p.stop_count
  where c.has_pickup and not c.is_last_stop
)

select d.*
from departures as d
join asked as a on d.departs_at >= a.local_at
order by d.departs_at, {{byte_order "d.route_name"}}, {{byte_order "d.trip_id"}}, {{byte_order "d.stop_name"}}
limit 10
