-- One row per file and day on which its trips start. A station's snapshot can be there twice: packed and unpacked, or in
-- two archives. Only its fullest copy is read. The other models learn from this one which days to build again.
{{config materialized="incremental" partition_by="trip_date" partitions_per_batch=7}}

with records as (
  select 'plan' as kind, trip_date, snapshot_at, file_slug, file_path from {{source "berlin" "plans"}}
  union all
  select 'change' as kind, trip_date, snapshot_at, file_slug, file_path from {{source "berlin" "changes"}}
),

files as (
  select trip_date, kind, snapshot_at, file_slug, file_path, count(*) as stops
  from records
  -- An empty file or an error reply has no stops, and so no day.
  where trip_date is not null
  {{#if is_incremental}}
    and {{#in_touched_partitions "trip_date"}}
      select trip_date from {{changes (source "berlin" "plans")}} as plans where trip_date is not null
      union all
      select trip_date from {{changes (source "berlin" "changes")}} as updates where trip_date is not null
    {{/in_touched_partitions}}
  {{/if}}
  group by trip_date, kind, snapshot_at, file_slug, file_path
)

select
  files.*,
  row_number() over copies > 1 as is_copy,
  first_value(stops) over copies as stops_in_fullest_copy
from files
window copies as (partition by trip_date, kind, snapshot_at, file_slug order by stops desc, {{byte_order "file_path"}})
