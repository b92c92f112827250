{{config severity="warn" description="These days have no timetable with a time zone, so they have no delays. Put it in gtfs/<feed_id>/."}}

select feed_id, service_date, seen_trips, time_zone
from {{ref "gtfs_realtime_coverage"}}
where not has_timetable and seen_trips > 0
