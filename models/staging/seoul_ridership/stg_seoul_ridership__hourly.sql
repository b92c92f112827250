-- One row a month, line, station and hour. An hour that no file reports has no row; it is not a zero.
{{config materialized="ephemeral"}}

{{unpivot_seoul_hours
  relation=(ref "stg_seoul_ridership__deduplicated")
  keep="month_start, use_ym, line_name, station_name, registered_on"
}}
