-- One row per day, line and pair of names that follow each other on a planned path. A path lists every call of its train,
-- also at stations whose file is missing or was never collected.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with plans as (
  {{majority_vote
    relation=(ref "stg_berlin__plans")
    where=(in_touched_partitions "trip_date" (ref "stg_berlin__files"))
    key="stop_id"
    order_by=(berlin_latest_first)
    columns=(split "trip_date, category, line, arrival_path, xml_name, departure_path")}}
),

paths as (
  select distinct trip_date, category, line, arrival_path, xml_name, departure_path from plans
),

routes as (
  -- A file without a station name leaves a hole, which must not join its neighbours.
  select distinct trip_date, category, line, concat_ws('|', arrival_path, coalesce(xml_name, ''), departure_path) as route
  from paths
),

steps as (
  select
    trip_date,
    category,
    line,
    piece as from_name,
    lead(piece) over (partition by trip_date, category, line, route order by piece_number) as to_name
  from ({{split_rows "routes" "route" "|"}}) as calls
)

select distinct
  trip_date,
  {{berlin_line_name "category" "line"}} as line_name,
  {{berlin_is_rail "category"}} as is_rail,
  from_name,
  to_name
from steps
where to_name is not null
