{{! The rows whose key occurs more than once, each with its `_rank` among them, from 1. }}
{{args "relation" "key" "columns" "order_by" where="true"}}
select {{key}}, {{join columns ", "}}, row_number() over (partition by {{key}} order by {{order_by}}) as _rank
from {{relation}} as _row
where ({{where}}) and {{key}} in (select {{key}} from {{relation}} as _all where {{where}} group by {{key}} having count(*) > 1)
