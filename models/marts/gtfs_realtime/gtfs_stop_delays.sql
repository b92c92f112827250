-- One row per feed, service day, route, direction and stop at which a delay was observed.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

with stops as (
  select
    feed_id,
    service_date,
    route_id,
    direction_id,
    stop_id,
    max({{byte_order "route_name"}}) as route_name,
    max({{byte_order "stop_name"}}) as stop_name,
    min(stop_number) as stop_number,
    count(*) as timed_visits,
    count(*) filter (where is_on_time) as on_time_visits,
    cast(sum(delay_seconds) as bigint) as delay_seconds_sum
  from {{ref "fct_stop_visits"}}
  where {{in_touched_partitions "feed_id, service_date" (ref "fct_stop_visits")}} and delay_seconds is not null
  group by feed_id, service_date, route_id, direction_id, stop_id
)

select s.*, {{ratio "s.delay_seconds_sum" "s.timed_visits"}} as mean_delay_seconds, p.latitude, p.longitude
from stops as s
join {{ref "int_gtfs_realtime__days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
left join {{ref "stg_gtfs__stops"}} as p on p.feed_id = d.feed_id and p.version_date = d.version_date and p.stop_id = s.stop_id
