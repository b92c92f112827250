-- One row a line, over its planned departures that were not cancelled. A replacement bus is a line of its own, and trains
-- without a line (ICE, EC) go by their category.

select line_name, category, {{berlin_departure_measures}}
from {{ref "berlin_delays_hourly"}}
group by line_name, category
