{{! The rows whose key occurs once. They are most rows as a rule, and pass without being sorted or held in memory. }}
{{args "relation" "key" "columns"}}
select {{key}}, {{join columns ", "}}
from {{relation}} as _row
where not exists (
  select 1
  from (select {{key}} from {{relation}} as _all group by {{key}} having count(*) > 1) as _repeated
  where _repeated.{{key}} = _row.{{key}}
)
