-- Records of one month, line, station and registration date differ. They were summed.
{{config severity="warn"}}

select month_start, line_name, station_name, registered_on, summed_records
from {{ref "stg_seoul_ridership__deduplicated"}}
where summed_records > 1
