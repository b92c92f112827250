-- The latest registration lacks some hours. The marts have no rows for them.
{{config severity="warn"}}

select month_start, line_name, station_name, registered_on, hours_reported
from {{ref "stg_seoul_ridership__deduplicated"}}
where hours_reported < 24
