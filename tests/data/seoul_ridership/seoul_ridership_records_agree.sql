-- Records of one month, line, station and registration date differ. They were summed.
{{config severity="warn"}}

select month_start, line_name, station_name, registered_on, max(summed_records) as summed_records
from {{ref "stg_seoul_ridership__merged_hours"}}
where summed_records > 1
group by month_start, line_name, station_name, registered_on
