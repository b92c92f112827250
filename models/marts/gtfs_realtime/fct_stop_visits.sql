-- One row per trip and stop. The headway is the gap since the last observed visit of the route and direction at that stop.
-- It is null across a gap in the recording, and if a trip that was seen running passed in between without being observed.
{{config materialized="incremental" partition_by="feed_id, service_date" export_partition_by="service_date"}}

with days as (
  select distinct feed_id, service_date
  from {{ref "fct_trips_performed"}}
  where
    {{#in_touched_partitions "feed_id, service_date"}}{{#if is_incremental}}
      select feed_id, service_date + n
      from (
        select feed_id, service_date from {{changes (ref "int_gtfs_realtime__visits")}} as changed
        union
        select feed_id, service_date from {{changes (ref "fct_trips_performed")}} as changed
      ) as d
      cross join (values (-1), (0), (1)) as beside (n)
      union all
      select distinct v.feed_id, v.service_date
      from {{ref "int_gtfs_realtime__visits"}} as v
      join ({{gtfs_realtime_changed_polls (ref "stg_gtfs_realtime__polls")}}) as c
        on c.feed_id = v.feed_id and v.expected_at >= c.first_at and v.expected_at <= c.last_at + 86400
      union all
      select t.feed_id, t.service_date
      from {{ref "fct_trips_performed"}} as t
      join {{changes (ref "int_gtfs_realtime__feeds")}} as c on c.feed_id = t.feed_id
    {{/if}}{{/in_touched_partitions}}
),

-- Service days overlap at night, so each is looked at with the day before and the day after.
near_days as (
  select feed_id, service_date, service_date + n as near_date from days cross join (values (-1), (0), (1)) as beside (n)
),

with_neighbours as (
  select d.service_date as own_date, v.*, t.trip_id, t.route_id, t.route_name, t.direction_id, t.match_method, t.is_twin
  from near_days as d
  join {{ref "int_gtfs_realtime__visits"}} as v on v.feed_id = d.feed_id and v.service_date = d.near_date
  join {{ref "fct_trips_performed"}} as t on t.feed_id = v.feed_id and t.service_date = v.service_date and t.trip_key = v.trip_key
),

in_order as (
  select
    *,
    case when not is_twin then lag(actual_at) over at_stop end as previous_at,
    lag(service_date) over at_stop as previous_date
  from with_neighbours
  window at_stop as (
    partition by feed_id, own_date, route_id, direction_id, stop_id, has_passed and not is_twin
    order by expected_at nulls last, actual_at nulls last, trip_key, stop_sequence nulls last
  )
),

day_recordings as (
  select d.service_date, r.*
  from days as d
  join {{ref "int_gtfs_realtime__recordings"}} as r
    on r.feed_id = d.feed_id
    and r.started_at < {{epoch_seconds "cast(d.service_date + 7 as timestamp)"}}
    and r.ended_at > {{epoch_seconds "cast(d.service_date - 2 as timestamp)"}}
),

visits as (
  select
    v.*,
    v.actual_at - v.scheduled_at as delay_seconds,
    v.actual_at - v.previous_at as gap_seconds,
    -- The longest time without a poll since the visit before.
    case when r.started_at is null then v.actual_at - v.previous_at else greatest(
      v.actual_at - greatest(v.previous_at, r.ended_at),
      r.started_at - greatest(v.previous_at, r.previous_ended_at)
    ) end as unpolled_seconds,
    v.actual_at is not null or coalesce(v.is_served and v.expected_at <= r.ended_at, false) as was_due,
    {{int_div "coalesce(v.scheduled_at, v.expected_at)" 900}} * 900 as quarter_hour
  from in_order as v
  left join day_recordings as r
    on r.feed_id = v.feed_id and r.service_date = v.service_date
    and v.expected_at >= r.started_at and v.expected_at < coalesce(r.next_started_at, 4000000000)
  where v.service_date = v.own_date
),

-- Time zones are slow to apply, and all are whole quarter hours from UTC.
clock as (
  select q.*, cast(extract(hour from {{gtfs_realtime_local_time "q.quarter_hour" "f.time_zone"}}) as integer) as hour_of_day
  from (select distinct feed_id, quarter_hour from visits) as q
  join {{ref "int_gtfs_realtime__feeds"}} as f on f.feed_id = q.feed_id
)

select
  v.feed_id,
  v.service_date,
  v.trip_key,
  v.stop_id,
  v.stop_sequence,
  v.stop_number,
  v.stop_name,
  v.distance_metres,
  v.trip_id,
  v.route_id,
  v.route_name,
  v.direction_id,
  v.match_method,
  c.hour_of_day,
  {{from_epoch "v.scheduled_arrival_at"}} as scheduled_arrival_utc,
  {{from_epoch "v.scheduled_departure_at"}} as scheduled_departure_utc,
  {{from_epoch "v.actual_arrival_at"}} as actual_arrival_utc,
  {{from_epoch "v.actual_departure_at"}} as actual_departure_utc,
  {{from_epoch "v.scheduled_at"}} as scheduled_time_utc,
  {{from_epoch "v.actual_at"}} as actual_time_utc,
  v.time_source,
  v.delay_seconds,
  v.delay_seconds between -({{var "gtfs_realtime_early_seconds"}}) and {{var "gtfs_realtime_late_seconds"}} as is_on_time,
  case when v.route_id is not null and v.gap_seconds <= 86400 and v.unpolled_seconds <= {{var "gtfs_realtime_gap_seconds"}}
    then v.gap_seconds
  end as headway_seconds,
  -- After a night without service, the gap since yesterday must not be compared with one of today's timetable.
  case when v.has_passed and v.previous_date < v.service_date then null else v.scheduled_headway_seconds end
    as scheduled_headway_seconds,
  v.is_timepoint,
  v.is_interpolated,
  v.is_skipped,
  v.was_due
from visits as v
left join clock as c on c.feed_id = v.feed_id and c.quarter_hour = v.quarter_hour
