-- One row an operating day and route. Vehicles and stops are those of any event; punctuality is that of DEP events.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, route_id"}}

with days as (
  select
    operating_day,
    transport_mode,
    route_id,
    coalesce(min({{byte_order "route_label"}}), route_id) as route_label,
    count(distinct vehicle_id) as vehicle_count,
    count(distinct stop_id) as stop_count,
    {{ratio "count(distinct vehicle_id)" "count(distinct stop_id)"}} as vehicles_per_stop,
    {{helsinki_position_measures}},
    {{helsinki_total "departure_count"}},
    {{helsinki_delay_measures prefix="departure_"}}
  from {{ref "int_helsinki__vehicle_hours"}}
  where route_id is not null
  {{#if is_incremental}}
    and operating_day in (
      {{#touched_partitions}} {{helsinki_touched_days (changes (ref "dim_routes")) "route_id"}} {{/touched_partitions}}
    )
  {{/if}}
  group by operating_day, transport_mode, route_id
)

select d.*, r.route_key, r.route_short_name, r.route_long_name
from days as d
left join {{ref "dim_routes"}} as r on {{helsinki_version_of "d" "r" "route_id"}}
