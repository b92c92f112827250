-- A station's average departure delay in minutes, by its name, in any case and with typos.

select
  stations.eva,
  stations.station_name,
  coalesce(departures, 0) as departures,
  {{round_to "avg_delay_minutes" 2}} as avg_delay_minutes,
  {{round_to "avg_reported_delay_minutes" 2}} as avg_reported_delay_minutes,
  {{round_to "reported_share" 3}} as reported_share,
  {{round_to "on_time_share" 3}} as on_time_share,
  {{round_to "avg_passenger_delay_minutes" 2}} as avg_passenger_delay_minutes,
  {{round_to "forecast_share" 3}} as forecast_share
from ({{berlin_stations_named (param "name")}}) as found
join {{ref "dim_berlin_stations"}} as stations on stations.eva = found.eva
left join {{ref "berlin_station_delays"}} as delays on delays.eva = found.eva
order by stations.eva
