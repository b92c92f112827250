{{! An id may stand twice in a version, as when it is there as folder and as zip, but only with the same values. }}
{{args "model" "id" "values"}}
with variants as (
  select feed_id, version_date, {{join id ", "}}, min({{byte_order "_file"}}) as _file
  from {{model}} as m
  where {{lookup id 0}} is not null
  group by feed_id, version_date, {{join id ", "}}, {{join values ", "}}
)

select {{sorted_list "_file"}} as files, {{join id ", "}}, count(*) as different_rows
from variants
group by feed_id, version_date, {{join id ", "}}
having count(*) > 1
