-- One row per month, line and station, with its totals. The typical hour is the mean of the daytime hours only, so that a
-- file without the night's hours gives the same congestion index as a full one.
{{config primary_key="month_start, line_name, station_name"}}

with totals as (
  select
    month_start,
    line_name,
    station_name,
    cast(sum(boardings) as bigint) as boardings,
    cast(sum(alightings) as bigint) as alightings,
    cast(sum(boardings) filter (where rush_period = 'morning') as bigint) as morning_boardings,
    cast(sum(alightings) filter (where rush_period = 'morning') as bigint) as morning_alightings,
    cast(sum(boardings) filter (where rush_period = 'evening') as bigint) as evening_boardings,
    cast(sum(alightings) filter (where rush_period = 'evening') as bigint) as evening_alightings,
    sum(boardings + alightings) filter (where is_daytime) as daytime_passengers,
    count(*) filter (where is_daytime) as daytime_hours
  from {{ref "fct_seoul_ridership"}}
  inner join {{ref "seoul_hours"}} using (hour_of_day)
  group by month_start, line_name, station_name
)

select
  month_start,
  line_name,
  station_name,
  boardings,
  alightings,
  morning_boardings,
  morning_alightings,
  evening_boardings,
  evening_alightings,
  {{ratio "daytime_passengers" "daytime_hours"}} as typical_hour_passengers,
  {{days_in_month "month_start"}} as days_in_month,
  {{days_between "date '1970-01-01'" "month_start"}} as month_start_day
from totals
