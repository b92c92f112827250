-- One row per line.
{{config materialized="table"}}

select
    line,
    count(*) as departures,
    count(*) filter (where delay_minutes <= {{var "on_time_minutes"}}) as on_time_departures
from {{ref "departures"}}
group by line
