-- One row per 30-second bucket, vehicle, route and stop (or none), with the sums of its positions. The sums are whole
-- numbers, so the order of adding cannot change them.
{{config materialized="incremental" partition_by="bucket_start_utc"}}
{{helsinki_check_vars}}

select
  bucket_start_utc,
  {{floor_timestamp "bucket_start_utc" 3600}} as hour_start_utc,
  operating_day,
  transport_mode,
  vehicle_id,
  route_id,
  route_label,
  is_in_service,
  stop_id,
  max(event_at_utc) as last_position_at_utc,
  count(*) as position_count,
  count(speed_kmh) as speed_count,
  cast(coalesce(sum(cast({{round_to "speed_kmh * 1000"}} as bigint)), 0) as bigint) as speed_sum_metres_per_hour,
  count(delay_seconds) as delay_count,
  cast(coalesce(sum(delay_seconds), 0) as bigint) as delay_sum_seconds,
  cast(coalesce(sum(abs(delay_seconds)), 0) as bigint) as abs_delay_sum_seconds,
  count(*) filter (where abs(delay_seconds) <= 60) as on_time_1min_count,
  count(*) filter (where abs(delay_seconds) <= 120) as on_time_2min_count,
  count(*) filter (where abs(delay_seconds) <= 180) as on_time_3min_count,
  count(*) filter (where latitude is not null and longitude is not null) as located_count,
  {{helsinki_sum_microdegrees "latitude"}} as latitude_sum_microdegrees,
  {{helsinki_sum_microdegrees "longitude"}} as longitude_sum_microdegrees
from {{ref "fct_helsinki_vehicle_positions"}}
where {{in_touched_partitions "bucket_start_utc" (ref "fct_helsinki_vehicle_positions")}}
group by bucket_start_utc, operating_day, transport_mode, vehicle_id, route_id, route_label, is_in_service, stop_id
