{{config severity="warn" description="These days have no change file, so their delays and on-time shares are null."}}

select service_date, cast(sum(planned_stops) as bigint) as planned_stops
from {{ref "berlin_delays_hourly"}}
where not has_change_file
group by service_date
