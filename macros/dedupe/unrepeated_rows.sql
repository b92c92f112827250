{{!
  The rows whose key occurs once. Usually these are most rows, so they pass without being sorted or held in memory.
  With `not exists` in place of the join, DuckDB would hold them all.
}}
{{args "relation" "key" "columns" where="true"}}
select {{key}}, {{join columns ", "}}
from {{relation}} as _row
left join (
  select {{key}} as _repeated_key from {{relation}} as _all where {{where}} group by {{key}} having count(*) > 1
) as _repeated on _repeated_key = {{key}}
where ({{where}}) and _repeated_key is null
