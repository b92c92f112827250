-- One row per mode and hour that has a position. The key is in UTC, so the local hour that repeats in autumn has two rows.
{{config materialized="incremental" partition_by="hour_start_utc" primary_key="hour_start_utc, transport_mode"}}

with hours as (
  select *, {{utc_to_local "hour_start_utc" (var "helsinki_time_zone")}} as hour_start_local
  from {{ref "int_helsinki__vehicle_hours"}}
  where {{in_touched_partitions "hour_start_utc" (ref "int_helsinki__vehicle_hours")}}
)

select
  hour_start_utc,
  transport_mode,
  hour_start_local,
  cast(hour_start_local as date) as local_date,
  cast(extract(hour from hour_start_local) as integer) as local_hour,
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
from hours
group by hour_start_utc, transport_mode, hour_start_local
