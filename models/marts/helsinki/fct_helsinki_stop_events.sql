-- One row per vehicle, instant and type of event at a stop. Without GTFS the keys are null.
{{config
  materialized="incremental"
  partition_by="event_at_utc, vehicle_id"
  primary_key="event_at_utc, vehicle_id, event_type"
  export_partition_by="operating_day"
}}

with messages as (
  select *, row_number() over (partition by event_at_utc, vehicle_id, event_type order by {{helsinki_copy_order}}) as copy_number
  from {{ref "stg_helsinki__stop_events"}}
  where
    {{#in_touched_partitions "event_at_utc, vehicle_id" (ref "stg_helsinki__stop_events")}}
      {{helsinki_events_with_outdated_key (ref "dim_routes") "route_id" "route_key"}}
      union all
      {{helsinki_events_with_outdated_key (ref "dim_stops") "stop_id" "stop_key"}}
    {{/in_touched_partitions}}
)

select
  m.event_at_utc,
  m.vehicle_id,
  m.event_type,
  m.transport_mode,
  m.operating_day,
  {{floor_timestamp "m.event_at_utc" 3600}} as hour_start_utc,
  m.route_id,
  r.route_key,
  m.route_label,
  m.direction_id,
  m.journey_start_time,
  m.stop_id,
  s.stop_key,
  m.latitude,
  m.longitude,
  m.speed_kmh,
  m.delay_seconds,
  m.scheduled_arrival_utc,
  m.scheduled_departure_utc,
  m.is_in_service
from messages as m
left join {{ref "dim_routes"}} as r on {{helsinki_version_of "m" "r" "route_id"}}
left join {{ref "dim_stops"}} as s on {{helsinki_version_of "m" "s" "stop_id"}}
where m.copy_number = 1
