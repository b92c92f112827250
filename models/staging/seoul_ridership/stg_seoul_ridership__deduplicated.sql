-- One row per month, line, station and hour, from the latest registration. An hour that no file reports has no row.
{{config materialized="ephemeral"}}

{{unpivot_seoul_hours
  relation=(ref "stg_seoul_ridership__latest")
  keep="month_start, use_ym, line_name, station_name, registered_on"
  where="version_count = 1"
}}

union all

select month_start, use_ym, line_name, station_name, registered_on, hour_of_day, boardings, alightings
from {{ref "stg_seoul_ridership__merged_hours"}}
