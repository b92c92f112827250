-- One row per feed, service day and route. A trip counts on its service day, even if it leaves after 24:00.
{{config primary_key="feed_id, service_date, route_id"}}

with services as (
  select
    feed_id,
    version_date,
    route_id,
    service_id,
    count(*) as trip_count,
    count(*) filter (where departure_seconds >= 24 * 3600) as trips_past_midnight,
    min(departure_seconds) as first_departure_seconds,
    max(arrival_seconds) as last_arrival_seconds
  from {{ref "int_gtfs__departures"}}
  group by feed_id, version_date, route_id, service_id
),

route_days as (
  select
    s.feed_id,
    d.service_date,
    s.route_id,
    s.version_date,
    cast(sum(s.trip_count) as bigint) as trip_count,
    cast(sum(s.trips_past_midnight) as bigint) as trips_past_midnight,
    min(s.first_departure_seconds) as first_departure_seconds,
    max(s.last_arrival_seconds) as last_arrival_seconds
  from services as s
  join {{ref "int_gtfs__service_days"}} as d
    on d.feed_id = s.feed_id and d.version_date = s.version_date and d.service_id = s.service_id
  group by s.feed_id, d.service_date, s.route_id, s.version_date
)

select
  d.feed_id,
  d.service_date,
  d.route_id,
  d.version_date,
  r.route_key,
  coalesce(r.route_short_name, r.route_long_name, d.route_id) as route_name,
  coalesce(r.transport_mode, 'unknown') as transport_mode,
  d.trip_count,
  d.trips_past_midnight,
  d.first_departure_seconds,
  d.last_arrival_seconds,
  {{gtfs_time "d.first_departure_seconds"}} as first_departure_time,
  {{gtfs_time "d.last_arrival_seconds"}} as last_arrival_time
from route_days as d
left join {{ref "dim_routes"}} as r
  on r.feed_id = d.feed_id and r.route_id = d.route_id and {{valid_on "r" "d.version_date"}}
