-- One row per trip and stop: each stop of its timetable, and each other stop that an update names. It has the last
-- arrival and the last departure that were given, as times, each with its poll.
{{config materialized="incremental" partition_by="service_date, trip_key"}}

-- The parents are built by the day, and a row that stayed the same is in their changes twice.
with trips as (
  select *
  from {{ref "fct_trips_performed"}}
  where
    {{#in_touched_partitions "service_date, trip_key" (ref "int_gtfs_realtime__position_times")}}{{#if is_incremental}}
      select service_date, trip_key
      from {{changes (ref "fct_trips_performed")}} as changed
      group by
        service_date, trip_key, match_method, scheduled_trip_id, scheduled_start_seconds, start_seconds, is_copy,
        schedule_relationship, has_trip_updates, last_seen_utc
      having count(*) = 1
      union all
      select service_date, trip_key
      from {{changes (ref "int_gtfs_realtime__trip_sightings")}} as changed
      group by service_date, trip_key, poll_hour, descriptor_key, is_trip_update
      having count(*) = 1
      union all
      select s.service_date, s.trip_key
      from {{ref "int_gtfs_realtime__trip_sightings"}} as s
      join (select distinct feed_id, poll_hour from {{changes (ref "int_gtfs_realtime__stop_values")}} as changed) as c
        on c.feed_id = s.feed_id and c.poll_hour = s.poll_hour
      union all
      select t.service_date, t.trip_key
      from {{ref "fct_trips_performed"}} as t
      join (select distinct feed_id, service_date from {{changes (ref "int_gtfs_realtime__scheduled_visits")}} as changed) as c
        on c.feed_id = t.feed_id and c.service_date = t.service_date
    {{/if}}{{/in_touched_partitions}}
),

sightings as (
  select * from {{ref "int_gtfs_realtime__trip_sightings"}} where is_trip_update and {{in_touched_partitions "service_date, trip_key"}}
),

planned as (
  select * from {{ref "int_gtfs_realtime__planned_stops"}} where {{in_touched_partitions "service_date, trip_key"}}
),

-- An update finds its stop by stop_id. It uses stop_sequence if it has no id, or if the trip visits that stop twice.
located as (
  select
    s.trip_key,
    case when v.stop_id is null or v.stop_id = by_sequence.stop_id then by_sequence.stop_number else by_id.stop_number end
      as stop_number,
    v.*
  from sightings as s
  join {{ref "int_gtfs_realtime__stop_values"}} as v
    on v.feed_id = s.feed_id and v.poll_hour = s.poll_hour and v.descriptor_key = s.descriptor_key
  left join planned as by_id on by_id.trip_key = s.trip_key and by_id.stop_id = v.stop_id and not by_id.is_visited_twice
  left join planned as by_sequence on by_sequence.trip_key = s.trip_key and by_sequence.stop_sequence = v.stop_sequence
),

-- Without a timetable, two numbers for one stop are two visits. But if the lower number comes last, the feed only
-- counts the stops that are left.
updates as (
  select
    trip_key, stop_number, cast(null as {{type "text"}}) as stop_id, cast(null as bigint) as stop_sequence,
    polled_at, stop_state, arrival, arrival_polled_at, departure, departure_polled_at
  from located
  where stop_number is not null
  union all
  select
    trip_key, stop_number, stop_id,
    case when {{gtfs_realtime_last "stop_sequence % 1000000000" "polled_at" over="over same_stop"}} = max(stop_sequence % 1000000000) over same_stop
      then stop_sequence
    end,
    polled_at, stop_state, arrival, arrival_polled_at, departure, departure_polled_at
  from located
  where stop_number is null and stop_id is not null
  window same_stop as (partition by trip_key, stop_id)
),

last_values as (
  select
    trip_key, stop_number, stop_id, stop_sequence,
    max(polled_at) as polled_at,
    {{gtfs_realtime_last "stop_state" "polled_at"}} as stop_state,
    {{gtfs_realtime_last "arrival" "arrival_polled_at"}} as arrival,
    max(arrival_polled_at) as arrival_polled_at,
    {{gtfs_realtime_last "departure" "departure_polled_at"}} as departure,
    max(departure_polled_at) as departure_polled_at
  from updates
  group by trip_key, stop_number, stop_id, stop_sequence
  union all
  select
    trip_key, stop_number, stop_id, null, visited_at, 0,
    case when coalesce(stop_number, 0) <> 1 then visited_at end, visited_at, case when stop_number = 1 then visited_at end, visited_at
  from {{ref "int_gtfs_realtime__position_times"}}
  where {{in_touched_partitions "service_date, trip_key"}}
)

select
  t.feed_id,
  t.service_date,
  t.trip_key,
  t.has_trip_updates,
  t.schedule_relationship = 'cancelled' as is_cancelled,
  {{epoch_seconds "t.last_seen_utc"}} as last_seen_at,
  p.stop_number,
  coalesce(p.stop_sequence, v.stop_sequence) as stop_sequence,
  coalesce(p.stop_id, v.stop_id) as stop_id,
  coalesce(p.stop_name, v.stop_id) as stop_name,
  p.distance_metres,
  p.scheduled_arrival_at,
  p.scheduled_departure_at,
  p.scheduled_headway_seconds,
  p.is_timepoint,
  p.is_interpolated,
  v.polled_at,
  coalesce(v.stop_state = 1, false) as is_skipped,
  coalesce(v.stop_state = 2, false) as has_no_data,
  case when v.arrival >= 1000000000 then v.arrival else p.scheduled_arrival_at + v.arrival end as arrival_at,
  v.arrival_polled_at,
  case when v.departure >= 1000000000 then v.departure else p.scheduled_departure_at + v.departure end as departure_at,
  v.departure_polled_at
from planned as p
full join last_values as v on v.trip_key = p.trip_key and v.stop_number = p.stop_number
join trips as t on t.trip_key = coalesce(p.trip_key, v.trip_key)
