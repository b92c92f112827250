-- The slowest stretches between two adjacent stops, over all routes and the last days of data.
with segments as (
  select
    from_stop_id,
    to_stop_id,
    max({{byte_order "from_stop_name"}}) as from_stop_name,
    max({{byte_order "to_stop_name"}}) as to_stop_name,
    {{sorted_list "route_name"}} as routes,
    cast(sum(run_count) as bigint) as runs,
    3.6 * {{ratio "sum(distance_metres_sum)" "sum(run_seconds_sum)"}} as speed,
    3.6 * {{ratio "sum(distance_metres_sum)" "sum(scheduled_run_seconds_sum)"}} as scheduled_speed
  from {{ref "gtfs_segment_speeds"}}
  where feed_id = {{param "feed" default="riverton"}}
    and service_date > (select max(service_date) from {{ref "gtfs_segment_speeds"}} where feed_id = {{param "feed" default="riverton"}})
      - {{param "days" type="integer" default=28}}
    and distance_metres_sum > 0
  group by from_stop_id, to_stop_id
)

select from_stop_name, to_stop_name, routes, runs, {{round_to "speed" 1}} as speed_kmh, {{round_to "scheduled_speed" 1}} as scheduled_kmh
from segments
where runs >= {{param "min_runs" type="integer" default=5}} and speed is not null
order by speed, {{byte_order "from_stop_id"}}, {{byte_order "to_stop_id"}}
limit 20
