{{config severity="warn" description="The polls show only a part of these days' service, so their shares may mislead."}}

select feed_id, service_date, matched_share, seen_share, observed_share
from {{ref "gtfs_realtime_coverage"}}
where (seen_trips > 0 or poll_count > 0)
  and (
    (has_timetable and matched_share < {{var "gtfs_realtime_low_match_share"}})
    or least(seen_share, observed_share) < {{var "gtfs_realtime_low_observed_share"}}
  )
