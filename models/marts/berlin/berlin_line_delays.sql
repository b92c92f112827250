-- One row per line, over its planned departures that were not cancelled. A replacement bus is a line of its own. Trains
-- without a line (ICE, EC) go by their category.

select
  line_name,
  category,
  planned_stops,
  cancelled_stops,
  departures,
  reported_departures,
  on_time_departures,
  delayed_departures,
  departure_delay_minutes,
  positive_delay_minutes,
  avg_delay_minutes,
  avg_reported_delay_minutes,
  avg_positive_delay_minutes,
  reported_share,
  on_time_share,
  cancelled_share,
  measured_departures,
  forecast_departures,
  forecast_share,
  passenger_departures,
  avg_passenger_delay_minutes,
  avg_passenger_reported_delay_minutes,
  passenger_on_time_share
from {{ref "int_berlin__departure_totals"}}
where not is_station
