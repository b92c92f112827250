-- One row per vehicle and report time. A report that several polls repeat is taken from the first.
{{config materialized="incremental" partition_by="feed_id, report_hour" primary_key="feed_id, vehicle_id, reported_at_utc"}}

with reports as (
  select *, {{gtfs_realtime_descriptor_key}} as descriptor_key
  from {{ref "stg_gtfs_realtime__vehicle_positions"}}
  where {{in_touched_partitions "feed_id, report_hour" (ref "stg_gtfs_realtime__vehicle_positions")}}
  {{#if is_incremental}}
    and polled_at >= (select min(report_hour) - 3600 from ({{touched_partitions}}) as touched)
  {{/if}}
),

numbered as (
  select
    *,
    row_number() over (
      partition by feed_id, vehicle_id, reported_at
      order by
        polled_at, descriptor_key, latitude nulls last, longitude, stop_sequence nulls last, bearing nulls last, speed nulls last,
        {{byte_order "concat_ws(' ', stop_id, current_status, occupancy_status)"}}
    ) as copy_number
  from reports
)

select
  r.feed_id,
  r.vehicle_id,
  {{from_epoch "r.reported_at"}} as reported_at_utc,
  coalesce(r.copy_trip_id, r.trip_id) as trip_id,
  r.route_id,
  case r.direction_id when '0' then 0 when '1' then 1 end as direction_id,
  r.latitude,
  r.longitude,
  r.bearing,
  r.speed * 3.6 as speed_kmh,
  r.stop_id,
  r.stop_sequence,
  status.meaning as stop_status,
  occupancy.meaning as occupancy,
  r.report_hour,
  r.poll_hour,
  r.descriptor_key
from numbered as r
left join {{ref "gtfs_realtime_codes"}} as status on {{gtfs_realtime_means "status" "stop_status" "r.current_status"}}
left join {{ref "gtfs_realtime_codes"}} as occupancy on {{gtfs_realtime_means "occupancy" "occupancy" "r.occupancy_status"}}
where r.copy_number = 1
