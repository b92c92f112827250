-- One row per feed, distinct day and stop at which a trip calls.
with stops as (
  select
    s.feed_id,
    s.version_date,
    d.same_as_date,
    s.stop_id,
    cast(sum(s.departure_count) as bigint) as departure_count,
    count(distinct case when s.departure_count > 0 then s.route_id end) as route_count,
    min(s.first_departure_seconds) as first_departure_seconds,
    max(s.last_departure_seconds) as last_departure_seconds,
    {{ratio "max(s.last_daytime_seconds) - min(s.first_daytime_seconds)" "sum(s.daytime_count) - 1"}} as mean_headway_seconds
  from {{ref "int_gtfs__stop_departures"}} as s
  join {{ref "int_gtfs__distinct_day_services"}} as d
    on d.feed_id = s.feed_id and d.version_date = s.version_date and d.service_id = s.service_id
  group by s.feed_id, s.version_date, d.same_as_date, s.stop_id
)

select s.*, coalesce(p.stop_name, s.stop_id) as stop_name, p.latitude, p.longitude
from stops as s
left join {{ref "dim_stops"}} as p on p.feed_id = s.feed_id and p.stop_id = s.stop_id and {{valid_on "p" "s.version_date"}}
