-- One row per feed, distinct day, route, direction and hour in which trips start.
select
  feed_id,
  same_as_date,
  route_id,
  direction_id,
  cast({{int_div "departure_seconds" 3600}} as integer) as service_hour,
  route_name,
  transport_mode,
  count(*) as trip_count,
  cast(sum(arrival_seconds - departure_seconds) as bigint) as service_seconds
from {{ref "int_gtfs__distinct_day_trips"}}
where departure_seconds is not null
group by 1, 2, 3, 4, 5, 6, 7
