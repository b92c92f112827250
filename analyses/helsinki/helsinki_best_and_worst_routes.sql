-- The best and worst route of each mode in the latest window that has closed.
select window_end_local, transport_mode, route_label, is_best, is_worst, avg_delay_seconds, avg_abs_delay_seconds
from {{ref "helsinki_route_windows"}}
where window_end_utc = ({{helsinki_closed_window}}) and (is_best or is_worst)
order by {{byte_order "transport_mode"}}, is_worst
