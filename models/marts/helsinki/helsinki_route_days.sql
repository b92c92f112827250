-- One row per operating day and route. Vehicles and stops are counted from positions and stop events together.
-- If a route has runs in service and runs that are not, its row describes only those in service.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, route_id"}}

with sightings as (
  select
    operating_day, transport_mode, route_id, route_label, is_in_service, vehicle_id, stop_id,
    position_count, speed_count, speed_sum_metres_per_hour, delay_count, delay_sum_seconds,
    on_time_1min_count, on_time_2min_count, on_time_3min_count,
    null as first_event_at_utc, null as departed_at_utc, null as departure_delay_seconds
  from {{ref "int_helsinki__vehicle_hours"}}
  where
    {{#in_touched_partitions "operating_day" (list (ref "int_helsinki__vehicle_hours") (ref "int_helsinki__stop_visits"))}}
      {{helsinki_days_with_changed_version (ref "dim_routes") "route_id"}}
    {{/in_touched_partitions}}
  union all
  select
    operating_day, transport_mode, route_id, route_label, is_in_service, vehicle_id, stop_id,
    0, 0, 0, 0, 0,
    0, 0, 0,
    first_event_at_utc, departed_at_utc, departure_delay_seconds
  from {{ref "int_helsinki__stop_visits"}}
  where {{in_touched_partitions "operating_day"}}
),

routes as (
  select
    operating_day,
    transport_mode,
    route_id,
    is_in_service,
    coalesce(min({{byte_order "route_label"}}), route_id) as route_label,
    count(distinct vehicle_id) as vehicle_count,
    count(distinct stop_id) as stop_count,
    cast(sum(position_count) as bigint) as position_count,
    cast(sum(speed_count) as bigint) as speed_count,
    cast(sum(speed_sum_metres_per_hour) as bigint) as speed_sum_metres_per_hour,
    cast(sum(delay_count) as bigint) as delay_count,
    cast(sum(delay_sum_seconds) as bigint) as delay_sum_seconds,
    cast(sum(on_time_1min_count) as bigint) as on_time_1min_count,
    cast(sum(on_time_2min_count) as bigint) as on_time_2min_count,
    cast(sum(on_time_3min_count) as bigint) as on_time_3min_count,
    count(departed_at_utc) as departure_count,
    count(departure_delay_seconds) as departure_delay_count,
    cast(coalesce(sum(departure_delay_seconds), 0) as bigint) as departure_delay_sum_seconds,
    count(*) filter (where abs(departure_delay_seconds) <= 60) as departure_on_time_1min_count,
    count(*) filter (where abs(departure_delay_seconds) <= 120) as departure_on_time_2min_count,
    count(*) filter (where abs(departure_delay_seconds) <= 180) as departure_on_time_3min_count,
    sum(count(first_event_at_utc)) over (partition by operating_day, transport_mode) > 0 as mode_has_stop_events,
    row_number() over (partition by operating_day, transport_mode, route_id order by is_in_service desc) as preference
  from sightings
  where route_id is not null
  group by operating_day, transport_mode, route_id, is_in_service
)

select
  r.operating_day,
  r.transport_mode,
  r.route_id,
  r.route_label,
  r.vehicle_count,
  r.stop_count,
  {{ratio "r.vehicle_count" "r.stop_count"}} as vehicles_per_stop,
  r.position_count,
  r.speed_count,
  {{ratio "r.speed_sum_metres_per_hour" 1000}} as speed_sum_kmh,
  {{ratio "r.speed_sum_metres_per_hour" "r.speed_count * 1000"}} as avg_speed_kmh,
  r.delay_count,
  r.delay_sum_seconds,
  {{ratio "r.delay_sum_seconds" "r.delay_count"}} as avg_delay_seconds,
  r.on_time_1min_count,
  {{ratio "r.on_time_1min_count" "r.delay_count"}} as on_time_1min_share,
  r.on_time_2min_count,
  {{ratio "r.on_time_2min_count" "r.delay_count"}} as on_time_2min_share,
  r.on_time_3min_count,
  {{ratio "r.on_time_3min_count" "r.delay_count"}} as on_time_3min_share,
  -- Metro and ferries send no stop events, so their departures are unknown.
  case when r.mode_has_stop_events then r.departure_count end as departure_count,
  case when r.mode_has_stop_events then r.departure_delay_count end as departure_delay_count,
  case when r.mode_has_stop_events then r.departure_delay_sum_seconds end as departure_delay_sum_seconds,
  {{ratio "r.departure_delay_sum_seconds" "r.departure_delay_count"}} as avg_departure_delay_seconds,
  case when r.mode_has_stop_events then r.departure_on_time_1min_count end as departure_on_time_1min_count,
  {{ratio "r.departure_on_time_1min_count" "r.departure_delay_count"}} as departure_on_time_1min_share,
  case when r.mode_has_stop_events then r.departure_on_time_2min_count end as departure_on_time_2min_count,
  {{ratio "r.departure_on_time_2min_count" "r.departure_delay_count"}} as departure_on_time_2min_share,
  case when r.mode_has_stop_events then r.departure_on_time_3min_count end as departure_on_time_3min_count,
  {{ratio "r.departure_on_time_3min_count" "r.departure_delay_count"}} as departure_on_time_3min_share,
  v.route_key,
  v.route_short_name,
  v.route_long_name,
  r.is_in_service
from routes as r
left join {{ref "dim_routes"}} as v on {{helsinki_version_of "r" "v" "route_id"}}
where r.preference = 1
