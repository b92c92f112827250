-- One row per stop in a plan file. Several snapshots can hold the same stop.

with copies as (
  select trip_date as copy_date, file_path as copy_path from {{ref "stg_berlin__files"}} where is_copy
)

select records.*, {{berlin_station_key "plan" "file_slug" "xml_name"}} as station_key
from {{source "berlin" "plans"}} as records
-- A join, because with `not exists` DuckDB would hold every record in memory.
left join copies on copy_path = records.file_path and copy_date = records.trip_date
where copy_path is null and stop_id is not null
