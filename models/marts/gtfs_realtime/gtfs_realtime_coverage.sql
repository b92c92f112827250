-- One row per feed and day that has polls or trips: how much of the service the polls show. Hours and polls count on the
-- local calendar day; trips and visits count on their service day.
{{config primary_key="feed_id, service_date"}}

with quarter_hours as (
  select
    feed_id,
    {{int_div (epoch_seconds "polled_at_utc") 900}} * 900 as starts_at,
    count(*) as poll_count,
    sum(seconds_since_previous) filter (where seconds_since_previous <= {{var "gtfs_realtime_gap_seconds"}}) as seconds_recorded
  from {{ref "fct_realtime_polls"}}
  group by 1, 2
),

feeds as (
  select * from {{ref "int_gtfs_realtime__feeds"}}
),

counts as (
  select
    q.feed_id, cast({{gtfs_realtime_local_time "q.starts_at" "f.time_zone"}} as date) as service_date,
    q.poll_count, coalesce(q.seconds_recorded, 0) as seconds_recorded,
    0 as seen_trips, 0 as matched_trips, 0 as not_seen_trips, 0 as due_visits, 0 as observed_visits
  from quarter_hours as q
  join feeds as f on f.feed_id = q.feed_id
  union all
  select feed_id, service_date, 0, 0, seen_trips, matched_trips, not_seen_trips, 0, 0 from {{ref "gtfs_route_trips"}}
  union all
  select feed_id, service_date, 0, 0, 0, 0, 0, due_visits, observed_visits from {{ref "gtfs_route_reliability"}}
),

days as (
  select
    feed_id,
    service_date,
    cast(sum(poll_count) as bigint) as poll_count,
    {{ratio "sum(seconds_recorded)" 3600}} as hours_recorded,
    cast(sum(seen_trips) as bigint) as seen_trips,
    cast(sum(matched_trips) as bigint) as matched_trips,
    cast(sum(not_seen_trips) as bigint) as not_seen_trips,
    cast(sum(due_visits) as bigint) as due_visits,
    cast(sum(observed_visits) as bigint) as observed_visits
  from counts
  group by feed_id, service_date
)

select
  c.*,
  {{ratio "c.matched_trips" "c.seen_trips"}} as matched_share,
  {{ratio "c.seen_trips" "c.seen_trips + c.not_seen_trips"}} as seen_share,
  {{ratio "c.observed_visits" "c.due_visits"}} as observed_share,
  d.service_date is not null as has_timetable,
  f.time_zone
from days as c
join feeds as f on f.feed_id = c.feed_id
left join {{ref "int_gtfs_realtime__days"}} as d on d.feed_id = c.feed_id and d.service_date = c.service_date
