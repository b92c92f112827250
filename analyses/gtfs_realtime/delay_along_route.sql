-- Where a route loses time: its segments in order, with the mean seconds by which a trip falls further behind on each.
-- `route` is its id or its name.
with segments as (
  select
    from_stop_id,
    to_stop_id,
    direction_id,
    min(from_stop_number) as stop_number,
    from_stop_name,
    to_stop_name,
    cast(sum(run_count) as bigint) as runs,
    {{round_to (ratio "sum(scheduled_run_seconds_sum)" "sum(run_count)")}} as scheduled_seconds,
    {{round_to (ratio "sum(run_seconds_sum - scheduled_run_seconds_sum)" "sum(run_count)") 1}} as seconds_lost
  from {{ref "gtfs_segment_speeds"}}
  where feed_id = {{param "feed" default="riverton"}}
    and service_date > (select max(service_date) from {{ref "gtfs_segment_speeds"}} where feed_id = {{param "feed" default="riverton"}})
      - {{param "days" type="integer" default=28}}
    and {{param "route"}} in (route_id, route_name)
  group by direction_id, from_stop_id, to_stop_id, from_stop_name, to_stop_name
)

select direction_id, stop_number, from_stop_name, to_stop_name, runs, scheduled_seconds, seconds_lost
from segments
order by direction_id nulls last, stop_number, {{byte_order "from_stop_id"}}, {{byte_order "to_stop_id"}}
