-- One row per stop id: the plan, by majority vote among its snapshots, with the latest changes. A stop that no plan has
-- counts if a change gives it a planned time. A stop at an unmatched station is kept, without an EVA number.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7 primary_key="stop_id" export_partition_by="snapshot_date"}}

with matches as (
  select station_key, found_in, xml_name, eva, coalesce(station_name, xml_name, file_slug) as station_name
  from {{ref "berlin_station_matches"}}
),

updates as (
  select *
  from {{ref "int_berlin__stop_changes"}}
  {{#if is_incremental}}
  -- A day is built again when its files change, or when one of its station names gets another match.
  where {{#in_touched_partitions "trip_date" (ref "stg_berlin__files")}}
    select names.trip_date
    from {{ref "int_berlin__station_names"}} as names
    join {{changes (ref "berlin_station_matches")}} as rematched on rematched.station_key = names.station_key
    where rematched.found_in <> 'path' or rematched.eva is not null
  {{/in_touched_partitions}}
  {{/if}}
),

plans as (
  {{majority_vote
    relation=(ref "stg_berlin__plans")
    where=(in_touched_partitions "trip_date")
    key="stop_id"
    order_by=(berlin_latest_first)
    columns=(split "trip_date, snapshot_at, station_key, category, train_number, operator_code, line,
      planned_arrival_at, planned_arrival_platform, arrival_hidden, arrival_path, continues_as_stop_id,
      planned_departure_at, planned_departure_platform, departure_hidden, departure_path")}}
),

stops as (
  select
    coalesce(plans.stop_id, updates.stop_id) as stop_id,
    coalesce(plans.trip_date, updates.trip_date) as trip_date,
    coalesce(plans.snapshot_at, updates.snapshot_at) as snapshot_at,
    coalesce(plans.station_key, updates.station_key) as station_key,
    coalesce(plans.category, updates.category) as category,
    coalesce(plans.train_number, updates.train_number) as train_number,
    coalesce(plans.operator_code, updates.operator_code) as operator_code,
    coalesce(plans.line, updates.line) as line,
    -- A change never fills a gap in a plan: a trip's last stop must stay without a departure.
    case when plans.stop_id is null then updates.planned_arrival_at else plans.planned_arrival_at end as planned_arrival_at,
    case when plans.stop_id is null then updates.planned_arrival_platform else plans.planned_arrival_platform end as planned_arrival_platform,
    case when plans.stop_id is null then updates.arrival_hidden else plans.arrival_hidden end as arrival_hidden,
    case when plans.stop_id is null then updates.previous_name else split_part(plans.arrival_path, '|', -1) end as previous_name,
    case when plans.stop_id is null then updates.continues_as_stop_id else plans.continues_as_stop_id end as continues_as_stop_id,
    case when plans.stop_id is null then updates.planned_departure_at else plans.planned_departure_at end as planned_departure_at,
    case when plans.stop_id is null then updates.planned_departure_platform else plans.planned_departure_platform end as planned_departure_platform,
    case when plans.stop_id is null then updates.departure_hidden else plans.departure_hidden end as departure_hidden,
    case when plans.stop_id is null then updates.next_name else split_part(plans.departure_path, '|', 1) end as next_name,
    plans.stop_id is null as is_unplanned,
    updates.snapshot_at as change_snapshot_at,
    updates.changed_arrival_at,
    updates.changed_departure_at,
    updates.arrival_reported_at,
    updates.departure_reported_at,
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
  planned_arrival_at,
  changed_arrival_at,
  case when not is_arrival_cancelled then {{berlin_delay_minutes "planned_arrival_at" "changed_arrival_at"}} end as arrival_delay_minutes,
  planned_arrival_platform,
  changed_arrival_platform,
  is_arrival_cancelled,
  planned_departure_at,
  changed_departure_at,
  case when not is_departure_cancelled then {{berlin_delay_minutes "planned_departure_at" "changed_departure_at"}} end as departure_delay_minutes,
  planned_departure_platform,
  changed_departure_platform,
  is_departure_cancelled,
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
  change_snapshot_at,
  -- A time that was last reported before it came is a forecast.
  case when planned_arrival_at is not null and not is_arrival_cancelled then arrival_reported_at < changed_arrival_at end as is_arrival_forecast,
  case when planned_departure_at is not null and not is_departure_cancelled then departure_reported_at < changed_departure_at end as is_departure_forecast
from stops
left join matches as here on here.station_key = stops.station_key
left join matches as behind on behind.found_in = 'path' and behind.xml_name = stops.previous_name
left join matches as ahead on ahead.found_in = 'path' and ahead.xml_name = stops.next_name
