-- One row per month, line and station, with the station's place. The dashboard's map reads it.
{{config materialized="view"}}

select
  months.month_start,
  months.line_name,
  months.station_name,
  stations.latitude,
  stations.longitude,
  months.boardings + months.alightings as passengers,
  months.morning_alightings - months.morning_boardings as morning_net_inflow,
  months.month_start_day,
  months.month_start_day + months.days_in_month as month_end_day
from {{ref "int_seoul_station_months"}} as months
left join {{ref "dim_seoul_stations"}} as stations on stations.station_name = months.station_name
