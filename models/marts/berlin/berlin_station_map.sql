-- One row per day, station and line, with the station's place. The dashboard's map reads it.
-- Nothing is known about the delays of a day without a change file, so such days are left out.
{{config materialized="view"}}

select
  hours.service_date,
  hours.eva,
  hours.station_name,
  hours.line_name,
  stations.latitude,
  stations.longitude,
  cast(sum(hours.passenger_departures) as bigint) as passenger_departures,
  cast(sum(hours.passenger_departure_delay_minutes) as bigint) as passenger_departure_delay_minutes
from {{ref "berlin_delays_hourly"}} as hours
left join {{ref "dim_berlin_stations"}} as stations on stations.eva = hours.eva
where hours.has_change_file and hours.passenger_departures > 0
group by hours.service_date, hours.eva, hours.station_name, hours.line_name, stations.latitude, stations.longitude
