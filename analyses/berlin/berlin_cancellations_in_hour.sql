-- The stops and trains that were cancelled in the hour around a local time, and those announced in it. No row means no data for that hour.

select hour_start, planned_stops, cancelled_stops, cancelled_trains, cancelled_unplanned_stops, announced_stops, announced_trains
from {{ref "berlin_cancellations_hourly"}}
where hour_start = cast(date_trunc('hour', {{param "hour" type="timestamp"}}) as timestamp)
