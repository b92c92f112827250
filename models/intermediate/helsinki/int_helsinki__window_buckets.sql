-- One row per sliding window and bucket in it, for the buckets that have a position. A bucket's rows are replaced
-- whenever its positions change, so this model's changes name the windows to build again.
{{config materialized="incremental" partition_by="bucket_start_utc"}}

with buckets as (
  select distinct bucket_start_utc
  from {{ref "int_helsinki__vehicle_buckets"}}
  where {{in_touched_partitions "bucket_start_utc" (ref "int_helsinki__vehicle_buckets")}}
),

steps as (
  select {{series 1 (var "helsinki_window_buckets")}} as step
)

select
  bucket_start_utc + step * {{var "helsinki_bucket_seconds"}} * interval '1' second as window_end_utc,
  bucket_start_utc
from buckets
cross join steps
