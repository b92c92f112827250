-- One row per sighting, with its service day and the scheduled trip that fits it, if one does. A trip is found by its
-- id, or else by its route and start time, on the nearest day. Without a match the day is start_date, or else the day on
-- which the trip was first seen.
{{config materialized="incremental" partition_by="feed_id, poll_hour"}}

with recent as (
  select
    *,
    min(first_polled_at) over (
      partition by feed_id, coalesce(copy_trip_id, trip_id, descriptor_key)
      order by poll_hour range between 43200 preceding and current row
    ) as trip_first_polled_at
  from {{ref "int_gtfs_realtime__sightings"}}
  where {{gtfs_realtime_near_touched_hours "poll_hour" hours_before=12}}
),

sightings as (
  select *, concat(feed_id, ' ', poll_hour, descriptor_key, case when is_trip_update then 'u' else 'p' end) as sighting
  from recent
  where
    {{#in_touched_partitions "feed_id, poll_hour" (ref "int_gtfs_realtime__sightings")}}{{#if is_incremental}}
      select h.feed_id, h.poll_hour
      from (select distinct feed_id, poll_hour from {{ref "int_gtfs_realtime__sightings"}}) as h
      join (
        select distinct feed_id, poll_hour as first_at, poll_hour + 43200 as last_at
        from {{changes (ref "int_gtfs_realtime__sightings")}} as changed
        union all
        select
          feed_id,
          min(day_starts_at) - ({{var "gtfs_realtime_match_hours"}} + 1) * 3600,
          max(day_starts_at + start_seconds + duration_seconds) + {{var "gtfs_realtime_match_hours"}} * 3600
        from {{changes (ref "int_gtfs_realtime__scheduled_trips")}} as changed
        group by feed_id, service_date
        union all
        select feed_id, 0, 3000000000 from {{changes (ref "int_gtfs_realtime__feeds")}} as changed
      ) as c on c.feed_id = h.feed_id and h.poll_hour between c.first_at and c.last_at
    {{/if}}{{/in_touched_partitions}}
),

sighting_days as (
  select s.*, d.service_date
  from sightings as s
  join {{ref "int_gtfs_realtime__days"}} as d
    on d.feed_id = s.feed_id
    and s.last_polled_at >= d.starts_at - {{var "gtfs_realtime_match_hours"}} * 3600
    and s.last_polled_at <= d.ends_at + {{var "gtfs_realtime_match_hours"}} * 3600
),

-- A frequency trip or a copy has its own start, and takes its stop times from the scheduled departure nearest to that.
candidates as (
  select
    s.sighting, s.last_polled_at, 'trip_id' as match_method, 1 as rival_count,
    t.service_date, t.day_starts_at, t.trip_id, t.start_seconds, t.duration_seconds,
    case when s.is_copy or t.is_frequency_trip then s.start_seconds else t.start_seconds end as own_start_seconds
  from sighting_days as s
  join {{ref "int_gtfs_realtime__scheduled_trips"}} as t
    on t.feed_id = s.feed_id and t.service_date = s.service_date and t.trip_id = s.trip_id
  where not s.is_copy or s.service_date = coalesce(s.start_date, s.service_date)
  union all
  select
    s.sighting, s.last_polled_at, 'start_time', count(*) over (partition by s.sighting, t.day_starts_at + t.start_seconds),
    t.service_date, t.day_starts_at, t.trip_id, t.start_seconds, t.duration_seconds,
    t.start_seconds
  from sighting_days as s
  join {{ref "int_gtfs_realtime__scheduled_trips"}} as t
    on t.feed_id = s.feed_id and t.service_date = s.service_date and t.route_id = s.route_id
    and t.start_seconds % 86400 = s.start_seconds % 86400
  where not s.is_copy and coalesce(t.direction_id = s.direction_id, true)
),

measured as (
  select
    *,
    greatest(
      0,
      day_starts_at + own_start_seconds - last_polled_at,
      last_polled_at - (day_starts_at + own_start_seconds + coalesce(duration_seconds, 0))
    ) as seconds_away
  from candidates
  where own_start_seconds is not null
),

ranked as (
  select
    *,
    row_number() over (
      partition by sighting
      order by match_method desc, seconds_away, abs(own_start_seconds - start_seconds), service_date, start_seconds
    ) as choice
  from measured
  where seconds_away <= {{var "gtfs_realtime_match_hours"}} * 3600
)

select
  s.feed_id,
  s.poll_hour,
  s.descriptor_key,
  s.is_trip_update,
  coalesce(m.service_date, s.start_date, cast({{gtfs_realtime_local_time "s.trip_first_polled_at" "f.time_zone"}} as date))
    as service_date,
  coalesce(s.copy_trip_id, s.trip_id) as trip_id,
  s.route_id,
  s.direction_id,
  coalesce(m.own_start_seconds, s.start_seconds) as start_seconds,
  s.is_copy,
  s.copy_trip_id is not null as has_copy_id,
  s.reporter_id,
  s.first_polled_at,
  s.last_polled_at,
  s.trip_state,
  s.was_added,
  s.vehicle_id,
  m.match_method,
  m.trip_id as scheduled_trip_id,
  m.start_seconds as scheduled_start_seconds
from sightings as s
join {{ref "int_gtfs_realtime__feeds"}} as f on f.feed_id = s.feed_id
left join ranked as m on m.sighting = s.sighting and m.choice = 1 and m.rival_count = 1
