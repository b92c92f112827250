-- One row per trip and stop that was due, on each feed's latest days with delays. One diagram holds the trips of a route
-- that start at the same stop, since only their distances can be compared.
{{config materialized="view"}}

with days as (
  select feed_id, service_date, row_number() over (partition by feed_id order by service_date desc) as age
  from {{ref "gtfs_route_reliability"}}
  where timed_visits > 0
  group by feed_id, service_date
),

visits as (
  select
    v.*,
    {{epoch_seconds "v.actual_time_utc"}} - d.starts_at as observed_seconds,
    {{epoch_seconds "v.scheduled_time_utc"}} - d.starts_at as scheduled_seconds
  from {{ref "fct_stop_visits"}} as v
  join days on days.feed_id = v.feed_id and days.service_date = v.service_date
  join {{ref "int_gtfs_realtime__days"}} as d on d.feed_id = v.feed_id and d.service_date = v.service_date
  where days.age <= {{var "gtfs_realtime_diagram_days"}} and v.distance_metres is not null
),

starts as (
  select
    trip_key,
    -- Superset opens on the first feed and the first diagram by name. With the feed in front, the two belong together.
    concat(feed_id, ': ', route_name, ' from ', stop_name, ', ', cast(service_date as {{type "text"}})) as diagram,
    concat(
      lpad(cast({{int_div "scheduled_seconds" 3600}} as {{type "text"}}), 2, '0'), ':',
      lpad(cast({{int_div "scheduled_seconds" 60}} % 60 as {{type "text"}}), 2, '0'), ' ', coalesce(trip_id, trip_key)
    ) as trip
  from visits
  where stop_number = 1 and scheduled_seconds is not null
)

select
  v.feed_id,
  v.trip_key,
  v.stop_number,
  s.diagram,
  s.trip,
  v.stop_name,
  v.hour_of_day,
  {{ratio "v.distance_metres" 1000}} as distance_km,
  v.observed_seconds,
  v.scheduled_seconds
from visits as v
join starts as s on s.trip_key = v.trip_key
where v.was_due
