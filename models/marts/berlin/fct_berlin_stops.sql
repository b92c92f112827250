-- One row a stop id: the plan, by majority vote among its snapshots, with the latest changes. A stop that no plan has
-- counts if a change gives it a planned time. A stop at an unmatched station is kept, without an EVA number.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7 primary_key="stop_id" export_partition_by="snapshot_date"}}

with matches as (
  select station_key, found_in, xml_name, eva, coalesce(station_name, xml_name, file_slug) as station_name
  from {{ref "berlin_station_matches"}}
),

plans as (
  select voted.*, split_part(arrival_path, '|', -1) as previous_name, split_part(departure_path, '|', 1) as next_name
  from (
    {{majority_vote
      relation=(berlin_touched (ref "stg_berlin__plans"))
      key="stop_id"
      order_by=(berlin_latest_first)
      columns=(split "trip_date, snapshot_at, station_key, category, train_number, operator_code, line,
        planned_arrival_at, planned_arrival_platform, arrival_hidden, arrival_path, continues_as_stop_id,
        planned_departure_at, planned_departure_platform, departure_hidden, departure_path")}}
  ) as voted
),

updates as (
  select *
  from {{ref "int_berlin__stop_changes"}}
  {{#if is_incremental}}
  where trip_date in ({{#touched_partitions}}
    select trip_date from {{changes (ref "stg_berlin__files")}} as files
    union
    select names.trip_date
    from {{ref "int_berlin__station_names"}} as names
    join {{changes (ref "berlin_station_matches")}} as rematched on rematched.station_key = names.station_key
    where rematched.found_in <> 'path' or rematched.eva is not null
  {{/touched_partitions}})
  {{/if}}
),

stops as (
  select
    {{#each (split "stop_id, trip_date, snapshot_at, station_key, category, train_number, operator_code, line") as |column|}}
    coalesce(plans.{{column}}, updates.{{column}}) as {{column}},
    {{/each}}
    {{#each (split "planned_arrival_at, planned_arrival_platform, arrival_hidden, previous_name, continues_as_stop_id,
      planned_departure_at, planned_departure_platform, departure_hidden, next_name") as |column|}}
    case when plans.stop_id is null then updates.{{column}} else plans.{{column}} end as {{column}},
    {{/each}}
    plans.stop_id is null as is_unplanned,
    updates.snapshot_at as change_snapshot_at,
    updates.changed_arrival_at,
    updates.changed_departure_at,
    updates.changed_arrival_platform,
    updates.changed_departure_platform,
    coalesce(updates.arrival_status = 'c', false) as is_arrival_cancelled,
    coalesce(updates.departure_status = 'c', false) as is_departure_cancelled,
    least(
      case when updates.arrival_status = 'c' then coalesce(updates.arrival_cancelled_at, updates.snapshot_at) end,
      case when updates.departure_status = 'c' then coalesce(updates.departure_cancelled_at, updates.snapshot_at) end
    ) as cancelled_at
  from plans
  full join updates on updates.stop_id = plans.stop_id
  where coalesce(plans.snapshot_at, updates.planned_arrival_at, updates.planned_departure_at) is not null
)

select
  stop_id,
  {{berlin_trip_id "stop_id"}} as trip_id,
  trip_date,
  cast(split_part(stop_id, '-', -1) as integer) as stop_index,
  here.eva,
  here.station_name,
  concat_ws('|', coalesce(category, ''), coalesce(train_number, ''), coalesce(operator_code, ''), coalesce(line, '')) as train_key,
  category,
  train_number,
  {{berlin_line_name "category" "line"}} as line_name,
  cast(date_trunc('hour', coalesce(planned_departure_at, planned_arrival_at)) as timestamp) as scheduled_hour,
  {{#each (list "arrival" "departure") as |event|}}
  planned_{{event}}_at,
  changed_{{event}}_at,
  case when not is_{{event}}_cancelled then
    {{berlin_delay_minutes (concat "planned_" event "_at") (concat "changed_" event "_at")}}
  end as {{event}}_delay_minutes,
  planned_{{event}}_platform,
  changed_{{event}}_platform,
  is_{{event}}_cancelled,
  {{/each}}
  is_arrival_cancelled or is_departure_cancelled as is_cancelled,
  cancelled_at,
  is_unplanned,
  planned_arrival_at is not null and coalesce(arrival_hidden, 0) = 0 as allows_alighting,
  planned_departure_at is not null and coalesce(departure_hidden, 0) = 0 as allows_boarding,
  behind.eva as previous_eva,
  ahead.eva as next_eva,
  {{berlin_trip_id "continues_as_stop_id"}} as continues_as_trip_id,
  snapshot_at,
  cast(snapshot_at as date) as snapshot_date,
  change_snapshot_at
from stops
left join matches as here on here.station_key = stops.station_key
left join matches as behind on behind.found_in = 'path' and behind.xml_name = stops.previous_name
left join matches as ahead on ahead.found_in = 'path' and ahead.xml_name = stops.next_name
