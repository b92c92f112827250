-- One row a mode and hour that holds a position. The key is in UTC, so the local hour that autumn repeats has two rows.
{{config materialized="incremental" partition_by="hour_start_utc" primary_key="hour_start_utc, transport_mode"}}

{{#with (utc_to_local "hour_start_utc" (var "helsinki_time_zone")) as |local|}}
select
  hour_start_utc,
  transport_mode,
  {{local}} as hour_start_local,
  cast({{local}} as date) as local_date,
  cast(extract(hour from {{local}}) as integer) as local_hour,
  count(distinct vehicle_id) as active_vehicles,
  {{helsinki_position_measures}}
{{/with}}
from {{ref "int_helsinki__vehicle_hours"}}
where position_count > 0
{{#if is_incremental}}
  and hour_start_utc in (
    {{#touched_partitions}} select hour_start_utc from {{changes (ref "int_helsinki__vehicle_hours")}} {{/touched_partitions}}
  )
{{/if}}
group by hour_start_utc, transport_mode
