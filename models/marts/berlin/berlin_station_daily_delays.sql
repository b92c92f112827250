-- One row per station and day, over the planned arrivals and departures that ran on that day. A day without a change
-- file has null delays. The two means of the whole period repeat on each row of a station. They differ because in the
-- mean of daily means, a quiet day weighs as much as a busy one.

with days as (
  select
    eva,
    station_name,
    service_date,
    cast(sum(arrivals) as bigint) as arrivals,
    cast(sum(reported_arrivals) as bigint) as reported_arrivals,
    case when bool_and(has_change_file) then cast(sum(arrival_delay_minutes) as bigint) end as arrival_delay_minutes,
    cast(sum(departures) as bigint) as departures,
    cast(sum(reported_departures) as bigint) as reported_departures,
    case when bool_and(has_change_file) then cast(sum(departure_delay_minutes) as bigint) end as departure_delay_minutes,
    cast(sum(arrivals + departures) as bigint) as events,
    case when bool_and(has_change_file) then cast(sum(arrival_delay_minutes + departure_delay_minutes) as bigint) end as delay_minutes,
    bool_and(has_change_file) as has_change_file,
    cast(sum(passenger_departures) as bigint) as passenger_departures,
    case when bool_and(has_change_file) then cast(sum(passenger_departure_delay_minutes) as bigint) end as passenger_departure_delay_minutes
  from {{ref "berlin_delays_hourly"}}
  where arrivals + departures > 0
  group by eva, station_name, service_date
),

-- The daily means are summed as whole billionths, because a sum of doubles depends on the order of its rows.
billionths as (
  select days.*, {{int_div "delay_minutes * 1000000000" "events"}} as mean_in_billionths from days
)

select
  eva,
  station_name,
  service_date,
  arrivals,
  reported_arrivals,
  arrival_delay_minutes,
  departures,
  reported_departures,
  departure_delay_minutes,
  events,
  delay_minutes,
  {{ratio "delay_minutes" "events"}} as avg_delay_minutes,
  {{ratio "delay_minutes" "reported_arrivals + reported_departures"}} as avg_reported_delay_minutes,
  {{ratio "arrival_delay_minutes" "arrivals"}} as avg_arrival_delay_minutes,
  {{ratio "departure_delay_minutes" "departures"}} as avg_departure_delay_minutes,
  {{ratio "sum(delay_minutes) over station" "sum(case when has_change_file then events end) over station"}} as weighted_mean_delay_minutes,
  {{ratio "sum(mean_in_billionths) over station" "1000000000 * count(mean_in_billionths) over station"}} as mean_of_daily_means_minutes,
  has_change_file,
  passenger_departures,
  {{ratio "passenger_departure_delay_minutes" "passenger_departures"}} as avg_passenger_delay_minutes
from billionths
window station as (partition by eva, station_name)
