{{! The end of the latest window that both the newest position and the clock have passed. }}
select max(window_end_utc)
from {{ref "helsinki_fleet_windows"}}
where window_end_utc <= (select max(last_position_at_utc) from {{ref "helsinki_fleet_windows"}})
  and window_end_utc <= cast(current_timestamp as {{type "timestamp"}})
