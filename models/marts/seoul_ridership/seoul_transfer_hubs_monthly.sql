-- One row per month and transfer station, ranked by passengers. The share is of all stations' traffic, not only the hubs'.
{{config primary_key="month_start, station_name"}}

with stations as (
  select
    month_start,
    station_name,
    days_in_month,
    cast(sum(boardings) as bigint) as boardings,
    cast(sum(alightings) as bigint) as alightings,
    cast(sum(boardings + alightings) as bigint) as passengers,
    cast(sum(sum(boardings + alightings)) over (partition by month_start) as bigint) as network_passengers
  from {{ref "int_seoul_station_months"}}
  group by month_start, station_name, days_in_month
)

select
  month_start,
  station_name,
  cast(rank() over (partition by month_start order by passengers desc) as integer) as hub_rank,
  boardings,
  alightings,
  passengers,
  days_in_month,
  {{ratio "passengers" "days_in_month"}} as avg_daily_passengers,
  network_passengers,
  {{ratio "passengers" "network_passengers"}} as traffic_share
from stations
where {{is_seoul_hub}}
