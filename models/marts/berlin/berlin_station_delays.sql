-- One row per station with planned stops, over its planned departures that were not cancelled. Most departures have no
-- changed time. avg_delay_minutes counts those as 0, and avg_reported_delay_minutes leaves them out.

with period as (
  select count(distinct cast(snapshot_at as date)) as period_days
  from {{ref "stg_berlin__files"}}
  where kind = 'plan'
)

select
  totals.eva,
  totals.station_name,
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
  peak_departures,
  period_days,
  {{ratio "peak_departures" "period_days"}} as avg_daily_peak_departures,
  stations.latitude,
  stations.longitude,
  measured_departures,
  forecast_departures,
  forecast_share,
  passenger_departures,
  avg_passenger_delay_minutes,
  avg_passenger_reported_delay_minutes,
  passenger_on_time_share
from {{ref "int_berlin__departure_totals"}} as totals
cross join period
left join {{ref "dim_berlin_stations"}} as stations on stations.eva = totals.eva
where is_station
