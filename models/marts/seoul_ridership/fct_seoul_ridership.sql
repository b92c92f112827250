-- One row per month, line, station and hour. An hour that no file reports has no row.

select month_start, line_name, station_name, hour_of_day, boardings, alightings
from {{ref "stg_seoul_ridership__deduplicated"}}
