-- One row per station, and one per line, with the measures that both of their marts show. Averages and shares leave out
-- the days without a change file, on which nothing is known about delays or cancellations.

select
  grouping(line_name) = 1 as is_station,
  eva,
  station_name,
  line_name,
  category,
  cast(sum(planned_stops) as bigint) as planned_stops,
  cast(sum(cancelled_stops) as bigint) as cancelled_stops,
  cast(sum(departures) as bigint) as departures,
  cast(sum(case when has_change_file then departures else 0 end) as bigint) as measured_departures,
  cast(sum(case when hour_of_day in ({{literal (var "berlin_peak_hours")}}) then departures else 0 end) as bigint) as peak_departures,
  cast(sum(reported_departures) as bigint) as reported_departures,
  cast(sum(forecast_departures) as bigint) as forecast_departures,
  cast(sum(on_time_departures) as bigint) as on_time_departures,
  cast(sum(delayed_departures) as bigint) as delayed_departures,
  cast(sum(departure_delay_minutes) as bigint) as departure_delay_minutes,
  cast(sum(positive_delay_minutes) as bigint) as positive_delay_minutes,
  cast(sum(passenger_departures) as bigint) as passenger_departures,
  {{ratio "sum(departure_delay_minutes)" "sum(departures) filter (where has_change_file)"}} as avg_delay_minutes,
  {{ratio "sum(departure_delay_minutes)" "sum(reported_departures) filter (where has_change_file)"}} as avg_reported_delay_minutes,
  {{ratio "sum(positive_delay_minutes)" "sum(delayed_departures)"}} as avg_positive_delay_minutes,
  {{ratio "sum(reported_departures)" "sum(departures)"}} as reported_share,
  {{ratio "sum(forecast_departures)" "sum(reported_departures)"}} as forecast_share,
  {{ratio "sum(on_time_departures)" "sum(departures) filter (where has_change_file)"}} as on_time_share,
  {{ratio "sum(cancelled_stops) filter (where has_change_file)" "sum(planned_stops) filter (where has_change_file)"}} as cancelled_share,
  {{ratio "sum(passenger_departure_delay_minutes)" "sum(passenger_departures) filter (where has_change_file)"}} as avg_passenger_delay_minutes,
  {{ratio "sum(passenger_departure_delay_minutes)" "sum(passenger_reported_departures) filter (where has_change_file)"}} as avg_passenger_reported_delay_minutes,
  {{ratio "sum(passenger_on_time_departures)" "sum(passenger_departures) filter (where has_change_file)"}} as passenger_on_time_share
from {{ref "berlin_delays_hourly"}}
group by grouping sets ((eva, station_name), (line_name, category))
