-- One row per day and station file: the changed stops that fct_berlin_stops leaves out, since neither a plan nor the
-- changes themselves say when they were due. A plan that arrives later takes them off the count.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7 primary_key="trip_date, file_slug"}}

with stops as (
  select stop_id from {{ref "fct_berlin_stops"}} where {{in_touched_partitions "trip_date" (ref "stg_berlin__files")}}
)

select
  trip_date,
  file_slug,
  count(*) as orphan_stops,
  count(*) filter (where arrival_status = 'c' or departure_status = 'c') as cancelled_orphan_stops
from {{ref "int_berlin__stop_changes"}} as updates
where {{in_touched_partitions "trip_date"}}
  and not exists (select 1 from stops where stops.stop_id = updates.stop_id)
group by trip_date, file_slug
