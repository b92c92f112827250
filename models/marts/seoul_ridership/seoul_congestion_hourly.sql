-- One row per month, line, station and hour. Averages and the index hold for one row; for many, divide the sums beside them.
{{config materialized="view"}}

select
  fact.month_start,
  fact.line_name,
  fact.station_name,
  fact.hour_of_day,
  hours.time_term,
  hours.rush_period is not null as is_rush_hour,
  coalesce(hours.rush_period = 'morning', false) as is_morning_peak,
  fact.boardings,
  fact.alightings,
  fact.boardings + fact.alightings as passengers,
  months.days_in_month,
  months.month_start_day,
  months.month_start_day + months.days_in_month as month_end_day,
  {{ratio "fact.boardings" "months.days_in_month"}} as avg_daily_boardings,
  {{ratio "fact.alightings" "months.days_in_month"}} as avg_daily_alightings,
  {{ratio "fact.boardings + fact.alightings" "months.days_in_month"}} as avg_daily_passengers,
  months.typical_hour_passengers,
  {{ratio "fact.boardings + fact.alightings" "months.typical_hour_passengers"}} as congestion_index
from {{ref "fct_seoul_ridership"}} as fact
left join {{ref "seoul_hours"}} as hours on hours.hour_of_day = fact.hour_of_day
left join {{ref "int_seoul_station_months"}} as months
  on months.month_start = fact.month_start
  and months.line_name = fact.line_name
  and months.station_name = fact.station_name
