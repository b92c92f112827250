{{!
  A `select` of the events of some types, each once, with the keys of its route and stop on its operating day.
  It is for an incremental model partitioned by event_at_utc and vehicle_id: a partition so small keeps a late message
  from rewriting its neighbours, and unlike a merge it also removes what a changed file withdraws.
}}
{{args "types"}}
with
{{#if is_incremental}}
touched as (
  {{#touched_partitions}}
  select event_at_utc, vehicle_id from {{changes (ref "stg_helsinki__events")}} as c
  where event_type in ({{literal types}})
  union all
  {{helsinki_outdated_keys dimension=(ref "dim_routes") changed=(changes (ref "dim_routes")) id="route_id" key="route_key"}}
  union all
  {{helsinki_outdated_keys dimension=(ref "dim_stops") changed=(changes (ref "dim_stops")) id="stop_id" key="stop_key"}}
  {{/touched_partitions}}
),
{{/if}}

-- A copy of the messages in memory pays only while they are few. The test on the time alone lets engines skip old blocks.
messages as {{#unless is_incremental}}{{helsinki_not_materialized}}{{/unless}} (
  select * from {{ref "stg_helsinki__events"}}
  where event_type in ({{literal types}})
  {{#if is_incremental}}
    and event_at_utc in (select event_at_utc from touched)
    and (event_at_utc, vehicle_id) in (select event_at_utc, vehicle_id from touched)
  {{/if}}
),

-- Few messages repeat, so finding them first saves sorting all the others.
repeated as (
  select event_at_utc, vehicle_id, event_type
  from messages as m
  group by event_at_utc, vehicle_id, event_type
  having count(*) > 1
),

-- Copies that differ are ranked by their values alone, known before unknown, so the order of loading cannot matter.
-- Every other column of the staged events must be listed.
copies as (
  select
    m.*,
    row_number() over (
      partition by m.event_at_utc, m.vehicle_id, m.event_type
      order by
        {{#each (list
          "delay_seconds" "speed_kmh" "latitude" "longitude" "operating_day" "direction_id"
          "scheduled_arrival_utc" "scheduled_departure_utc"
        ) as |column|}}
        m.{{column}} nulls last,
        {{/each}}
        {{#each (list "stop_id" "route_id" "route_label" "journey_start_time" "transport_mode") as |column|}}
        {{byte_order (concat "m." column)}} nulls last{{#unless @last}},{{/unless}}
        {{/each}}
    ) as copy_number
  from messages as m
  join repeated as r
    on r.event_at_utc = m.event_at_utc and r.vehicle_id = m.vehicle_id and r.event_type = m.event_type
),

events as (
  select m.*, 1 as copy_number
  from messages as m
  left join repeated as r
    on r.event_at_utc = m.event_at_utc and r.vehicle_id = m.vehicle_id and r.event_type = m.event_type
  where r.vehicle_id is null
  union all
  select * from copies where copy_number = 1
)

select e.*, r.route_key, s.stop_key
from events as e
left join {{ref "dim_routes"}} as r on {{helsinki_version_of "e" "r" "route_id"}}
left join {{ref "dim_stops"}} as s on {{helsinki_version_of "e" "s" "stop_id"}}
