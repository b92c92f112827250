{{! A `select` of the windows to build, as window_end_utc beside each row of the buckets that the window spans. }}
select spans.window_end_utc, b.*
from (
  select
    w.window_end_utc,
    w.window_end_utc - s.step * {{var "helsinki_bucket_seconds"}} * interval '1' second as bucket_start_utc
  from (
    {{#if is_incremental}}
    {{#touched_partitions}} {{helsinki_window_ends (changes (ref "int_helsinki__vehicle_buckets"))}} {{/touched_partitions}}
    {{else}}
    {{helsinki_window_ends (ref "int_helsinki__vehicle_buckets")}}
    {{/if}}
  ) as w
  cross join (select {{series 1 (var "helsinki_window_buckets")}} as step) as s
) as spans
join {{ref "int_helsinki__vehicle_buckets"}} as b on b.bucket_start_utc = spans.bucket_start_utc
