-- One row per feed, service day, route and direction, with what became of its trips.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

select
  feed_id,
  service_date,
  route_id,
  direction_id,
  max({{byte_order "route_name"}}) as route_name,
  count(match_method) as seen_trips,
  count(*) filter (where match_method <> 'none') as matched_trips,
  count(*) filter (where scheduled_trip_id is not null and not is_copy) as scheduled_trips,
  count(*) filter (where schedule_relationship = 'cancelled') as cancelled_trips,
  count(*) filter (where schedule_relationship in ('added', 'duplicated')) as added_trips,
  count(*) filter (where schedule_relationship = 'not_seen') as not_seen_trips
from {{ref "fct_trips_performed"}}
where {{in_touched_partitions "feed_id, service_date" (ref "fct_trips_performed")}}
group by feed_id, service_date, route_id, direction_id
