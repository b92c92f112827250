{{! A `select` of a GTFS file's rows, one for each version and id. The source's test refuses repeats that differ. }}
{{args "relation" "id"}}
select *
from (
  select *, row_number() over (partition by feed_id, version_date, {{id}} order by {{byte_order "_file"}}) as copy_number
  from {{relation}}
  where {{id}} is not null
) as copies
where copy_number = 1
