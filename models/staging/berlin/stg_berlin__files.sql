-- One row a file and a day on which its trips start. A snapshot of a station that is there twice (packed and unpacked,
-- or in two archives) is read once, from its fullest copy. The other models learn here which days to build again.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with records as (
  select 'plan' as kind, trip_date, snapshot_at, file_slug, file_path from {{source "berlin" "plans"}}
  union all
  select 'change' as kind, trip_date, snapshot_at, file_slug, file_path from {{source "berlin" "changes"}}
),

files as (
  select trip_date, kind, snapshot_at, file_slug, file_path, count(*) as stops
  from records
  where {{in_touched_partitions "trip_date" (list (source "berlin" "plans") (source "berlin" "changes"))}}
  group by trip_date, kind, snapshot_at, file_slug, file_path
)

select
  files.*,
  row_number() over copies > 1 as is_copy,
  first_value(stops) over copies as stops_in_fullest_copy
from files
window copies as (partition by trip_date, kind, snapshot_at, file_slug order by stops desc, {{byte_order "file_path"}})
