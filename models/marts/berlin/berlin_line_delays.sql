-- One row a line, over its planned departures that were not cancelled. A replacement bus is a line of its own, and trains
-- without a line (ICE, EC) go by their category.

select
  line_name,
  category,
  cast(sum(planned_stops) as bigint) as planned_stops,
  cast(sum(cancelled_stops) as bigint) as cancelled_stops,
  cast(sum(departures) as bigint) as departures,
  cast(sum(reported_departures) as bigint) as reported_departures,
  cast(sum(on_time_departures) as bigint) as on_time_departures,
  cast(sum(delayed_departures) as bigint) as delayed_departures,
  cast(sum(departure_delay_minutes) as bigint) as departure_delay_minutes,
  cast(sum(positive_delay_minutes) as bigint) as positive_delay_minutes,
  {{ratio "sum(departure_delay_minutes)" "sum(departures)"}} as avg_delay_minutes,
  {{ratio "sum(departure_delay_minutes)" "sum(reported_departures)"}} as avg_reported_delay_minutes,
  {{ratio "sum(positive_delay_minutes)" "sum(delayed_departures)"}} as avg_positive_delay_minutes,
  {{ratio "sum(reported_departures)" "sum(departures)"}} as reported_share,
  {{ratio "sum(on_time_departures)" "sum(departures)"}} as on_time_share,
  {{ratio "sum(cancelled_stops)" "sum(planned_stops)"}} as cancelled_share
from {{ref "berlin_delays_hourly"}}
group by line_name, category
