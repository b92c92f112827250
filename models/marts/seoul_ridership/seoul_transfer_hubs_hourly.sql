-- One row per month, line, transfer station and hour. Counts are at the gates: a change between trains is not counted.
{{config materialized="view"}}

select
  month_start,
  line_name,
  station_name,
  hour_of_day,
  time_term,
  is_rush_hour,
  is_morning_peak,
  boardings,
  alightings,
  passengers,
  alightings - boardings as net_inflow,
  days_in_month,
  month_start_day,
  month_end_day
from {{ref "seoul_congestion_hourly"}}
where {{is_seoul_hub}}
