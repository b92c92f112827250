-- One row per mode and sliding window that has a position. A window includes its start but not its end. Windows overlap,
-- so never add them up.
{{config materialized="incremental" partition_by="window_end_utc" primary_key="window_end_utc, transport_mode"}}

select
  window_end_utc,
  transport_mode,
  window_end_utc - {{var "helsinki_window_buckets"}} * {{var "helsinki_bucket_seconds"}} * interval '1' second
    as window_start_utc,
  {{utc_to_local "window_end_utc" (var "helsinki_time_zone")}} as window_end_local,
  max(last_position_at_utc) as last_position_at_utc,
  count(distinct vehicle_id) as active_vehicles,
  cast(sum(position_count) as bigint) as position_count,
  cast(sum(speed_count) as bigint) as speed_count,
  {{ratio "sum(speed_sum_metres_per_hour)" 1000}} as speed_sum_kmh,
  {{ratio "sum(speed_sum_metres_per_hour)" "sum(speed_count) * 1000"}} as avg_speed_kmh,
  cast(sum(delay_count) as bigint) as delay_count,
  cast(sum(delay_sum_seconds) as bigint) as delay_sum_seconds,
  {{ratio "sum(delay_sum_seconds)" "sum(delay_count)"}} as avg_delay_seconds,
  cast(sum(on_time_1min_count) as bigint) as on_time_1min_count,
  {{ratio "sum(on_time_1min_count)" "sum(delay_count)"}} as on_time_1min_share,
  cast(sum(on_time_2min_count) as bigint) as on_time_2min_count,
  {{ratio "sum(on_time_2min_count)" "sum(delay_count)"}} as on_time_2min_share,
  cast(sum(on_time_3min_count) as bigint) as on_time_3min_count,
  {{ratio "sum(on_time_3min_count)" "sum(delay_count)"}} as on_time_3min_share
from {{ref "int_helsinki__window_buckets"}} as w
join {{ref "int_helsinki__vehicle_buckets"}} as b on b.bucket_start_utc = w.bucket_start_utc
where {{in_touched_partitions "window_end_utc" (ref "int_helsinki__window_buckets")}}
group by window_end_utc, transport_mode
