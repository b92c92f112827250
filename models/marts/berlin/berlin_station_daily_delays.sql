-- One row a station and day: planned arrivals and departures that ran, on the day they happened. The two period means
-- repeat on each of a station's rows; they differ because a quiet day weighs as much as a busy one in the mean of means.

with days as (
  select
    eva,
    station_name,
    service_date,
    cast(sum(arrivals) as bigint) as arrivals,
    cast(sum(reported_arrivals) as bigint) as reported_arrivals,
    cast(sum(arrival_delay_minutes) as bigint) as arrival_delay_minutes,
    cast(sum(departures) as bigint) as departures,
    cast(sum(reported_departures) as bigint) as reported_departures,
    cast(sum(departure_delay_minutes) as bigint) as departure_delay_minutes,
    cast(sum(arrivals + departures) as bigint) as events,
    cast(sum(arrival_delay_minutes + departure_delay_minutes) as bigint) as delay_minutes
  from {{ref "berlin_delays_hourly"}}
  where arrivals + departures > 0
  group by eva, station_name, service_date
)

select
  days.*,
  {{ratio "delay_minutes" "events"}} as avg_delay_minutes,
  {{ratio "delay_minutes" "reported_arrivals + reported_departures"}} as avg_reported_delay_minutes,
  {{ratio "arrival_delay_minutes" "arrivals"}} as avg_arrival_delay_minutes,
  {{ratio "departure_delay_minutes" "departures"}} as avg_departure_delay_minutes,
  {{ratio "sum(delay_minutes) over station" "sum(events) over station"}} as weighted_mean_delay_minutes,
  -- Summed as whole billionths, since a sum of doubles depends on the order of its rows.
  {{ratio
    (concat "sum(" (int_div "delay_minutes * 1000000000" "events") ") over station")
    "1000000000 * count(*) over station"}} as mean_of_daily_means_minutes
from days
window station as (partition by eva, station_name)
