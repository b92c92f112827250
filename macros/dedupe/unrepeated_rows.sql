{{!
  The rows whose key occurs once. They are most rows as a rule, and pass without being sorted or held in memory.
  For `not exists`, DuckDB would hold them all.
}}
{{args "relation" "key" "columns"}}
select {{key}}, {{join columns ", "}}
from {{relation}} as _row
left join (
  select {{key}} as _repeated_key from {{relation}} as _all group by {{key}} having count(*) > 1
) as _repeated on _repeated_key = {{key}}
where _repeated_key is null
