-- One row per position of a trip that has no trip updates. `progress` counts stops: 3 is at the third stop, and 3.5 is
-- halfway to the fourth. It comes from the stop that the vehicle names and from its coordinates. Without a timetable it
-- is null.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with trips as (
  select *
  from {{ref "fct_trips_performed"}}
  where not has_trip_updates
    and {{#in_touched_partitions "feed_id, service_date" (list (ref "fct_trips_performed") (ref "int_gtfs_realtime__scheduled_visits"))}}{{#if is_incremental}}
      select s.feed_id, s.service_date
      from {{ref "int_gtfs_realtime__trip_sightings"}} as s
      join (select distinct feed_id, poll_hour from {{changes (ref "fct_vehicle_locations")}} as changed) as c
        on c.feed_id = s.feed_id and c.poll_hour = s.poll_hour
    {{/if}}{{/in_touched_partitions}}
),

positions as (
  select t.feed_id, t.service_date, t.trip_key, l.vehicle_id, {{epoch_seconds "l.reported_at_utc"}} as reported_at,
    l.latitude, l.longitude, l.stop_id, l.stop_sequence, coalesce(l.stop_status = 'stopped_at', false) as is_stopped
  from trips as t
  join {{ref "int_gtfs_realtime__trip_sightings"}} as s
    on s.feed_id = t.feed_id and s.service_date = t.service_date and s.trip_key = t.trip_key
  join {{ref "fct_vehicle_locations"}} as l on l.feed_id = s.feed_id and l.poll_hour = s.poll_hour and l.descriptor_key = s.descriptor_key
),

-- The straight line to each stop from the one before. The first stop's line has no length.
legs as (
  select
    *,
    coalesce(lag(latitude) over in_order, latitude) as from_latitude,
    coalesce(lag(longitude) over in_order, longitude) as from_longitude,
    111195 * cos(radians(latitude)) as metres_per_longitude
  from {{ref "int_gtfs_realtime__planned_stops"}}
  where not has_trip_updates and {{in_touched_partitions "feed_id, service_date"}}
  window in_order as (partition by trip_key order by stop_number)
),

-- A position that names a stop is on the leg to that stop. Any other may be on any leg. x and y are metres from its start.
pairs as (
  select
    p.trip_key,
    p.vehicle_id,
    p.reported_at,
    l.stop_number,
    p.stop_id is not null or p.stop_sequence is not null as names_stop,
    p.is_stopped,
    abs(p.reported_at - l.scheduled_arrival_at) as seconds_off,
    (p.longitude - l.from_longitude) * l.metres_per_longitude as x,
    (p.latitude - l.from_latitude) * 111195 as y,
    (l.longitude - l.from_longitude) * l.metres_per_longitude as leg_x,
    (l.latitude - l.from_latitude) * 111195 as leg_y
  from positions as p
  join legs as l on l.trip_key = p.trip_key
  where case
    when p.stop_id is null or (l.is_visited_twice and p.stop_id = l.stop_id) then coalesce(p.stop_sequence = l.stop_sequence, true)
    else p.stop_id = l.stop_id
  end
),

projected as (
  select
    *,
    sqrt(leg_x * leg_x + leg_y * leg_y) as leg_metres,
    case when x + y + leg_x + leg_y is not null then
      least(1, greatest(0, coalesce({{ratio "x * leg_x + y * leg_y" "leg_x * leg_x + leg_y * leg_y"}}, 1)))
    end as share
  from pairs
),

placed as (
  select *, sqrt(power(x - share * leg_x, 2) + power(y - share * leg_y, 2)) as metres_off from projected
),

-- Where a route passes a place twice, the timetable decides: ten seconds off weigh as much as one metre.
-- A road or track bends, so a long leg allows more metres off.
ranked as (
  select
    *,
    row_number() over (
      partition by trip_key, vehicle_id, reported_at
      order by floor(coalesce(metres_off, 0) + coalesce(seconds_off, 0) * 0.1), stop_number
    ) as choice
  from placed
  where names_stop or metres_off <= {{var "gtfs_realtime_off_route_metres"}} + leg_metres / 4
)

select
  p.feed_id,
  p.service_date,
  p.trip_key,
  p.vehicle_id,
  p.reported_at,
  case when p.is_stopped then p.stop_id end as stopped_at_stop_id,
  r.stop_number - cast(case
    when r.stop_number = 1 or (r.names_stop and r.is_stopped) then 0
    when r.share is null then 0.5
    when r.metres_off > {{var "gtfs_realtime_off_route_metres"}} then least(0.99, greatest(0.01, 1 - r.share))
    when r.share >= 0.5 and (1 - r.share) * r.leg_metres <= {{var "gtfs_realtime_at_stop_metres"}} then 0
    when r.share * r.leg_metres <= {{var "gtfs_realtime_at_stop_metres"}} then 1
    else 1 - r.share
  end as {{type "double"}}) as progress
from positions as p
left join ranked as r on r.trip_key = p.trip_key and r.vehicle_id = p.vehicle_id and r.reported_at = p.reported_at and r.choice = 1
