-- The best and worst route of each mode in the latest window that has closed.
with latest as (
  select max(window_end_utc) as window_end_utc
  from {{ref "helsinki_fleet_windows"}}
  where window_end_utc <= (select max(last_position_at_utc) from {{ref "helsinki_fleet_windows"}})
)

select window_end_local, transport_mode, route_label, is_best, is_worst, avg_delay_seconds, avg_abs_delay_seconds
from {{ref "helsinki_route_windows"}} as r
join latest as l on l.window_end_utc = r.window_end_utc
where is_best or is_worst
order by {{byte_order "transport_mode"}}, is_worst
