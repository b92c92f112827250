-- The stops with the most departures on the latest operating day.
select operating_day, busy_rank, stop_name, transport_mode, departure_count, route_count, latitude, longitude
from {{ref "helsinki_busiest_stops"}}
where operating_day = (select max(operating_day) from {{ref "helsinki_busiest_stops"}})
order by busy_rank nulls last, vehicle_count desc, {{byte_order "stop_id"}}, {{byte_order "transport_mode"}}
limit 20
