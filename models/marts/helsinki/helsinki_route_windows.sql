-- One row per route and sliding window in which it has a position. The best route of a mode is the nearest to its
-- timetable, and the worst is the furthest from it, early or late. The smaller route id wins a tie. Runs that are not in
-- service are never ranked. If a route has both kinds of run, its row describes only those in service.
{{config materialized="incremental" partition_by="window_end_utc" primary_key="window_end_utc, transport_mode, route_id"}}

with routes as (
  select
    window_end_utc,
    transport_mode,
    route_id,
    coalesce(min({{byte_order "route_label"}}), route_id) as route_label,
    count(distinct vehicle_id) as active_vehicles,
    cast(sum(delay_count) as bigint) as delay_count,
    cast(sum(delay_sum_seconds) as bigint) as delay_sum_seconds,
    {{ratio "sum(delay_sum_seconds)" "sum(delay_count)"}} as avg_delay_seconds,
    cast(sum(on_time_1min_count) as bigint) as on_time_1min_count,
    {{ratio "sum(on_time_1min_count)" "sum(delay_count)"}} as on_time_1min_share,
    cast(sum(on_time_2min_count) as bigint) as on_time_2min_count,
    {{ratio "sum(on_time_2min_count)" "sum(delay_count)"}} as on_time_2min_share,
    cast(sum(on_time_3min_count) as bigint) as on_time_3min_count,
    {{ratio "sum(on_time_3min_count)" "sum(delay_count)"}} as on_time_3min_share,
    cast(sum(abs_delay_sum_seconds) as bigint) as abs_delay_sum_seconds,
    {{ratio "sum(abs_delay_sum_seconds)" "sum(delay_count)"}} as avg_abs_delay_seconds,
    is_in_service and sum(delay_count) >= {{var "helsinki_ranking_min_events"}} as is_ranked,
    is_in_service,
    row_number() over (partition by window_end_utc, transport_mode, route_id order by is_in_service desc) as preference
  from {{ref "int_helsinki__window_buckets"}} as w
  join {{ref "int_helsinki__vehicle_buckets"}} as b on b.bucket_start_utc = w.bucket_start_utc
  where route_id is not null
    and {{in_touched_partitions "window_end_utc" (ref "int_helsinki__window_buckets")}}
  group by window_end_utc, transport_mode, route_id, is_in_service
)

select
  window_end_utc,
  transport_mode,
  route_id,
  route_label,
  active_vehicles,
  delay_count,
  delay_sum_seconds,
  avg_delay_seconds,
  on_time_1min_count,
  on_time_1min_share,
  on_time_2min_count,
  on_time_2min_share,
  on_time_3min_count,
  on_time_3min_share,
  abs_delay_sum_seconds,
  avg_abs_delay_seconds,
  is_ranked,
  is_ranked and 1 = row_number() over (
    partition by window_end_utc, transport_mode, is_ranked order by avg_abs_delay_seconds, {{byte_order "route_id"}}
  ) as is_best,
  is_ranked and 1 = row_number() over (
    partition by window_end_utc, transport_mode, is_ranked order by avg_abs_delay_seconds desc, {{byte_order "route_id"}}
  ) as is_worst,
  {{utc_to_local "window_end_utc" (var "helsinki_time_zone")}} as window_end_local,
  is_in_service
from routes
where preference = 1
