-- One row per stop in a change file. A null says that the attribute did not change.

with copies as (
  select trip_date as copy_date, file_path as copy_path from {{ref "stg_berlin__files"}} where is_copy
)

select
  records.*,
  {{berlin_station_key "change" "file_slug" "xml_name" "stated_eva"}} as station_key,
  case when changed_arrival_at is not null then snapshot_at end as arrival_reported_at,
  case when changed_departure_at is not null then snapshot_at end as departure_reported_at,
  split_part(arrival_path, '|', -1) as previous_name,
  split_part(departure_path, '|', 1) as next_name
from {{source "berlin" "changes"}} as records
-- A join, because with `not exists` DuckDB would hold every record in memory.
left join copies on copy_path = records.file_path and copy_date = records.trip_date
where copy_path is null and stop_id is not null
