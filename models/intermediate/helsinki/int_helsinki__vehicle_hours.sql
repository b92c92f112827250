-- One row per hour, vehicle, route and stop (or none), with the sums of its positions. A day is built from these rows,
-- without reading its positions again.
{{config materialized="incremental" partition_by="hour_start_utc"}}

select
  hour_start_utc,
  operating_day,
  transport_mode,
  vehicle_id,
  route_id,
  route_label,
  is_in_service,
  stop_id,
  cast(sum(position_count) as bigint) as position_count,
  cast(sum(speed_count) as bigint) as speed_count,
  cast(sum(speed_sum_metres_per_hour) as bigint) as speed_sum_metres_per_hour,
  cast(sum(delay_count) as bigint) as delay_count,
  cast(sum(delay_sum_seconds) as bigint) as delay_sum_seconds,
  cast(sum(on_time_1min_count) as bigint) as on_time_1min_count,
  cast(sum(on_time_2min_count) as bigint) as on_time_2min_count,
  cast(sum(on_time_3min_count) as bigint) as on_time_3min_count,
  cast(sum(located_count) as bigint) as located_count,
  cast(sum(latitude_sum_microdegrees) as bigint) as latitude_sum_microdegrees,
  cast(sum(longitude_sum_microdegrees) as bigint) as longitude_sum_microdegrees
from {{ref "int_helsinki__vehicle_buckets"}}
where {{in_touched_partitions "hour_start_utc" (ref "int_helsinki__vehicle_buckets")}}
group by hour_start_utc, operating_day, transport_mode, vehicle_id, route_id, route_label, is_in_service, stop_id
