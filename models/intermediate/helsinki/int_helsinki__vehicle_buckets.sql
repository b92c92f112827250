-- One row a 30-second bucket, vehicle, route and stop (or none), with the sums of its positions. They are whole numbers,
-- so that the order of adding cannot change them.
{{config materialized="incremental" partition_by="bucket_start_utc"}}

select
  bucket_start_utc,
  {{floor_timestamp "bucket_start_utc" 3600}} as hour_start_utc,
  operating_day,
  transport_mode,
  vehicle_id,
  route_id,
  route_label,
  stop_id,
  max(event_at_utc) as last_position_at_utc,
  count(*) as position_count,
  count(speed_kmh) as speed_count,
  cast(sum(cast({{round_to "speed_kmh * 1000"}} as bigint)) as bigint) as speed_sum_metres_per_hour,
  cast(sum(abs(delay_seconds)) as bigint) as abs_delay_sum_seconds,
  {{helsinki_delay_counts}},
  {{helsinki_location_sums}}
from {{ref "fct_helsinki_vehicle_positions"}}
{{#if is_incremental}}
where bucket_start_utc in (
  {{#touched_partitions}} select bucket_start_utc from {{changes (ref "fct_helsinki_vehicle_positions")}} {{/touched_partitions}}
)
{{/if}}
group by bucket_start_utc, operating_day, transport_mode, vehicle_id, route_id, route_label, stop_id
