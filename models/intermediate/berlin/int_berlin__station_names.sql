-- One row per day and a way in which the XML names a station. When a match changes, this tells which days it affects.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with steps as (
  select trip_date, from_name, to_name
  from {{ref "int_berlin__path_steps"}}
  where {{in_touched_partitions "trip_date" (ref "stg_berlin__files")}}
),

updates as (
  select distinct trip_date, file_slug, xml_name, stated_eva, previous_name, next_name
  from {{ref "stg_berlin__changes"}}
  where {{in_touched_partitions "trip_date"}}
),

plans as (
  select distinct trip_date, file_slug, xml_name
  from {{ref "stg_berlin__plans"}}
  where {{in_touched_partitions "trip_date"}}
),

path_names as (
  select trip_date, from_name as xml_name from steps
  union select trip_date, to_name from steps
  union select trip_date, previous_name from updates
  union select trip_date, next_name from updates
)

select
  trip_date,
  {{berlin_station_key "plan" "file_slug" "xml_name"}} as station_key,
  'plan' as found_in,
  file_slug,
  xml_name,
  cast(null as bigint) as stated_eva
from plans

union

select trip_date, {{berlin_station_key "change" "file_slug" "xml_name" "stated_eva"}}, 'change', file_slug, xml_name, stated_eva
from updates

union

select trip_date, {{berlin_station_key "path" xml_name="xml_name"}}, 'path', null, xml_name, null
from path_names
where xml_name <> ''
