-- One row per month, line, station and hour: the fact under the names that existing dashboards read. It reads staging, so
-- it can be built and published without the other marts.
{{config materialized="view"}}

select
  hourly.use_ym,
  hourly.line_name as line_no,
  hourly.station_name,
  hours.time_term,
  hourly.boardings as pass_in,
  hourly.alightings as pass_out,
  hourly.registered_on as reg_date
from {{ref "stg_seoul_ridership__deduplicated"}} as hourly
inner join {{ref "seoul_hours"}} as hours on hours.hour_of_day = hourly.hour_of_day
