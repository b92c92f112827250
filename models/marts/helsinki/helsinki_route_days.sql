-- One row per operating day and route. Vehicles and stops are counted from positions and stop events together.
-- If a route has runs in service and runs that are not, its row describes only those in service.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, route_id"}}

with hours as {{helsinki_not_materialized}} (
  select *
  from {{ref "int_helsinki__vehicle_hours"}}
  where
    {{#in_touched_partitions "operating_day" (list (ref "int_helsinki__vehicle_hours") (ref "int_helsinki__stop_visits"))}}
      {{helsinki_days_with_changed_version (ref "dim_routes") "route_id"}}
    {{/in_touched_partitions}}
),

visits as {{helsinki_not_materialized}} (
  select * from {{ref "int_helsinki__stop_visits"}} where {{in_touched_partitions "operating_day"}}
),

sightings as (
  select operating_day, transport_mode, route_id, route_label, is_in_service, vehicle_id, stop_id from hours
  union all
  select operating_day, transport_mode, route_id, route_label, is_in_service, vehicle_id, stop_id from visits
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
    row_number() over (partition by operating_day, transport_mode, route_id order by is_in_service desc) as preference
  from sightings
  where route_id is not null
  group by operating_day, transport_mode, route_id, is_in_service
),

positions as (
  select
    operating_day,
    transport_mode,
    route_id,
    is_in_service,
    sum(position_count) as position_count,
    sum(speed_count) as speed_count,
    sum(speed_sum_metres_per_hour) as speed_sum_metres_per_hour,
    sum(delay_count) as delay_count,
    sum(delay_sum_seconds) as delay_sum_seconds,
    sum(on_time_1min_count) as on_time_1min_count,
    sum(on_time_2min_count) as on_time_2min_count,
    sum(on_time_3min_count) as on_time_3min_count
  from hours
  group by operating_day, transport_mode, route_id, is_in_service
),

-- Metro and ferries send no stop events. Such a mode gets no row here, so its counts are null and not 0.
departures as (
  select
    operating_day,
    transport_mode,
    route_id,
    is_in_service,
    count(departed_at_utc) as departure_count,
    count(departure_delay_seconds) as departure_delay_count,
    cast(coalesce(sum(departure_delay_seconds), 0) as bigint) as departure_delay_sum_seconds,
    count(*) filter (where abs(departure_delay_seconds) <= 60) as departure_on_time_1min_count,
    count(*) filter (where abs(departure_delay_seconds) <= 120) as departure_on_time_2min_count,
    count(*) filter (where abs(departure_delay_seconds) <= 180) as departure_on_time_3min_count
  from routes
  join (select distinct operating_day, transport_mode from visits) as modes using (operating_day, transport_mode)
  left join visits using (operating_day, transport_mode, route_id, is_in_service)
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
  cast(coalesce(p.position_count, 0) as bigint) as position_count,
  cast(coalesce(p.speed_count, 0) as bigint) as speed_count,
  {{ratio "coalesce(p.speed_sum_metres_per_hour, 0)" 1000}} as speed_sum_kmh,
  {{ratio "p.speed_sum_metres_per_hour" "p.speed_count * 1000"}} as avg_speed_kmh,
  cast(coalesce(p.delay_count, 0) as bigint) as delay_count,
  cast(coalesce(p.delay_sum_seconds, 0) as bigint) as delay_sum_seconds,
  {{ratio "p.delay_sum_seconds" "p.delay_count"}} as avg_delay_seconds,
  cast(coalesce(p.on_time_1min_count, 0) as bigint) as on_time_1min_count,
  {{ratio "p.on_time_1min_count" "p.delay_count"}} as on_time_1min_share,
  cast(coalesce(p.on_time_2min_count, 0) as bigint) as on_time_2min_count,
  {{ratio "p.on_time_2min_count" "p.delay_count"}} as on_time_2min_share,
  cast(coalesce(p.on_time_3min_count, 0) as bigint) as on_time_3min_count,
  {{ratio "p.on_time_3min_count" "p.delay_count"}} as on_time_3min_share,
  d.departure_count,
  d.departure_delay_count,
  d.departure_delay_sum_seconds,
  {{ratio "d.departure_delay_sum_seconds" "d.departure_delay_count"}} as avg_departure_delay_seconds,
  d.departure_on_time_1min_count,
  {{ratio "d.departure_on_time_1min_count" "d.departure_delay_count"}} as departure_on_time_1min_share,
  d.departure_on_time_2min_count,
  {{ratio "d.departure_on_time_2min_count" "d.departure_delay_count"}} as departure_on_time_2min_share,
  d.departure_on_time_3min_count,
  {{ratio "d.departure_on_time_3min_count" "d.departure_delay_count"}} as departure_on_time_3min_share,
  v.route_key,
  v.route_short_name,
  v.route_long_name,
  r.is_in_service
from routes as r
left join positions as p using (operating_day, transport_mode, route_id, is_in_service)
left join departures as d using (operating_day, transport_mode, route_id, is_in_service)
left join {{ref "dim_routes"}} as v on {{helsinki_version_of "r" "v" "route_id"}}
where r.preference = 1
