-- One row per vehicle and instant at which it reported its position on a journey. Without GTFS the keys are null.
-- Each partition is one position, so a late message does not rewrite its neighbours. Unlike a merge, this also removes
-- a position that a changed file no longer has.
{{config
  materialized="incremental"
  partition_by="event_at_utc, vehicle_id"
  primary_key="event_at_utc, vehicle_id"
  export_partition_by="operating_day"
}}

with messages as {{helsinki_not_materialized}} (
  select *
  from {{ref "stg_helsinki__positions"}}
  where
    {{#in_touched_partitions "event_at_utc, vehicle_id" (ref "stg_helsinki__positions")}}
      {{helsinki_events_with_outdated_key (ref "dim_routes") "route_id" "route_key"}}
      union all
      {{helsinki_events_with_outdated_key (ref "dim_stops") "stop_id" "stop_key"}}
    {{/in_touched_partitions}}
),

-- Few messages repeat. Finding them first saves sorting all the others.
repeated as (
  select event_at_utc, vehicle_id
  from messages
  group by event_at_utc, vehicle_id
  having count(*) > 1
),

copies as (
  select m.*, row_number() over (partition by m.event_at_utc, m.vehicle_id order by {{helsinki_copy_order}}) as copy_number
  from messages as m
  join repeated as r on r.event_at_utc = m.event_at_utc and r.vehicle_id = m.vehicle_id
),

positions as (
  select m.*, 1 as copy_number
  from messages as m
  left join repeated as r on r.event_at_utc = m.event_at_utc and r.vehicle_id = m.vehicle_id
  where r.vehicle_id is null
  union all
  select * from copies where copy_number = 1
)

select
  p.event_at_utc,
  p.vehicle_id,
  p.transport_mode,
  p.operating_day,
  {{floor_timestamp "p.event_at_utc" (var "helsinki_bucket_seconds")}} as bucket_start_utc,
  p.route_id,
  r.route_key,
  p.route_label,
  p.direction_id,
  p.journey_start_time,
  p.stop_id,
  s.stop_key,
  p.latitude,
  p.longitude,
  p.speed_kmh,
  p.delay_seconds,
  p.is_in_service
from positions as p
left join {{ref "dim_routes"}} as r on {{helsinki_version_of "p" "r" "route_id"}}
left join {{ref "dim_stops"}} as s on {{helsinki_version_of "p" "s" "stop_id"}}
