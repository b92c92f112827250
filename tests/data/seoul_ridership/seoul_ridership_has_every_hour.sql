-- The latest registration lacks some hours. The marts have no rows for them.
{{config severity="warn"}}

select month_start, line_name, station_name, registered_on, hours_reported
from {{ref "stg_seoul_ridership__latest"}}
where version_count = 1 and hours_reported < 24

union all

select month_start, line_name, station_name, registered_on, count(*)
from {{ref "stg_seoul_ridership__merged_hours"}}
group by month_start, line_name, station_name, registered_on
having count(*) < 24
