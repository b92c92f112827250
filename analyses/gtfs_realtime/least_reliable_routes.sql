-- The routes with the lowest share of visits on time, over the last days of data. Without a timetable there are none.
with routes as (
  select
    route_id,
    max({{byte_order "route_name"}}) as route_name,
    cast(sum(timed_visits) as bigint) as timed_visits,
    {{ratio "sum(on_time_visits)" "sum(timed_visits)"}} as on_time_share,
    {{ratio "sum(bunched_headways)" "sum(compared_headways)"}} as bunched_share,
    {{ratio "sum(frequent_headway_square_sum)" "2 * sum(frequent_headway_sum)"}}
      - {{ratio "sum(frequent_scheduled_square_sum)" "2 * sum(frequent_scheduled_sum)"}} as excess_wait_seconds,
    {{ratio "sum(observed_visits)" "sum(due_visits)"}} as observed_share
  from {{ref "gtfs_route_reliability"}}
  where feed_id = {{param "feed" default="riverton"}}
    and service_date > (select max(service_date) from {{ref "gtfs_route_reliability"}} where feed_id = {{param "feed" default="riverton"}})
      - {{param "days" type="integer" default=28}}
  group by route_id
)

select
  route_name,
  timed_visits,
  {{round_to "100 * on_time_share" 1}} as percent_on_time,
  {{round_to "100 * bunched_share" 1}} as percent_bunched,
  {{round_to "excess_wait_seconds"}} as excess_wait_seconds,
  {{round_to "100 * observed_share" 1}} as percent_observed
from routes
where timed_visits >= {{param "min_visits" type="integer" default=30}}
order by on_time_share, {{byte_order "route_id"}}
limit 20
