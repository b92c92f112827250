-- One row a vehicle, instant and kind of event at a stop. Without GTFS the keys are null.
{{config
  materialized="incremental"
  partition_by="event_at_utc, vehicle_id"
  primary_key="event_at_utc, vehicle_id, event_type"
  export_partition_by="operating_day"
}}

select
  event_at_utc,
  vehicle_id,
  event_type,
  transport_mode,
  operating_day,
  {{floor_timestamp "event_at_utc" 3600}} as hour_start_utc,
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
  delay_seconds,
  scheduled_arrival_utc,
  scheduled_departure_utc
from ({{helsinki_events (var "helsinki_stop_event_types")}}) as stop_events
