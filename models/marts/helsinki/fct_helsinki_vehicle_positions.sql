-- One row a vehicle and instant at which it reported its position on a journey. Without GTFS the keys are null.
{{config
  materialized="incremental"
  partition_by="event_at_utc, vehicle_id"
  primary_key="event_at_utc, vehicle_id"
  export_partition_by="operating_day"
}}

select
  event_at_utc,
  vehicle_id,
  transport_mode,
  operating_day,
  {{floor_timestamp "event_at_utc" (var "helsinki_bucket_seconds")}} as bucket_start_utc,
  route_id,
  route_key,
  route_label,
  direction_id,
  journey_start_time,
  stop_id,
  stop_key,
  latitude,
  longitude,
  speed_kmh,
  delay_seconds
from ({{helsinki_events (list "VP")}}) as positions
