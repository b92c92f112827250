-- Sums by hour, vehicle, route and stop (or none), so that a day is rebuilt without reading its events. Each of those
-- has one row for its positions and one for its stop events, with 0 in the other's columns.
{{config materialized="incremental" partition_by="hour_start_utc"}}

{{#if is_incremental}}
with touched as (
  {{#touched_partitions}}
  select hour_start_utc from {{changes (ref "int_helsinki__vehicle_buckets")}} as b
  union all
  select hour_start_utc from {{changes (ref "fct_helsinki_stop_events")}} as e
  {{/touched_partitions}}
)
{{/if}}

{{#with "hour_start_utc, operating_day, transport_mode, vehicle_id, route_id, route_label, stop_id" as |grain|}}
{{#with (split "position_count, speed_count, speed_sum_metres_per_hour, delay_count, delay_sum_seconds") as |position_sums|}}
select
  {{grain}},
  {{helsinki_total "located_count"}},
  {{helsinki_total "latitude_sum_microdegrees"}},
  {{helsinki_total "longitude_sum_microdegrees"}},
  {{#each position_sums as |column|}} {{helsinki_total column}}, {{/each}}
  {{#each (var "helsinki_on_time_minutes") as |minutes|}} {{helsinki_total (concat "on_time_" minutes "min_count")}}, {{/each}}
  0 as arrival_count,
  0 as departure_count,
  0 as departure_delay_count,
  0 as departure_delay_sum_seconds
  {{#each (var "helsinki_on_time_minutes") as |minutes|}} , 0 as departure_on_time_{{minutes}}min_count {{/each}}
from {{ref "int_helsinki__vehicle_buckets"}}
{{#if is_incremental}} where hour_start_utc in (select hour_start_utc from touched) {{/if}}
group by {{grain}}

union all

select
  {{grain}},
  {{helsinki_location_sums}},
  {{#each position_sums}} 0, {{/each}}
  {{#each (var "helsinki_on_time_minutes")}} 0, {{/each}}
  count(*) filter (where event_type = 'ARS'),
  count(*) filter (where event_type = 'DEP'),
  {{helsinki_delay_counts prefix="departure_" where="event_type = 'DEP'"}}
from {{ref "fct_helsinki_stop_events"}}
{{#if is_incremental}} where hour_start_utc in (select hour_start_utc from touched) {{/if}}
group by {{grain}}
{{/with}}
{{/with}}
