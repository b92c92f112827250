-- One row per feed and pair of adjacent stops, on the feed's usual day.
{{config materialized="view"}}

select
  s.feed_id,
  s.from_stop_id,
  s.to_stop_id,
  s.from_stop_name || ' → ' || s.to_stop_name as segment,
  s.from_latitude,
  s.from_longitude,
  s.to_latitude,
  s.to_longitude,
  s.trip_count
from {{ref "gtfs_segment_service"}} as s
join {{ref "gtfs_usual_days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
