{{! A `select` of the ends of the windows that hold any of these buckets. }}
{{args "buckets"}}
select distinct b.bucket_start_utc + s.step * {{var "helsinki_bucket_seconds"}} * interval '1' second as window_end_utc
from (select distinct bucket_start_utc from {{buckets}} as given) as b
cross join (select {{series 1 (var "helsinki_window_buckets")}} as step) as s
