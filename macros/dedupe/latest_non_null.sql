{{!
  A select with one row for each value of the column `key`. Each of `columns` gets its first value that is not null,
  in the order of `order_by`, which puts the latest row first. The key must not be null.
  Only the rows that pass `where` are read.
}}
{{args "relation" "key" "columns" "order_by" where="true"}}
{{unrepeated_rows relation key columns where=where}}
union all
select
  {{key}}
  {{#each columns as |column|}}
  , {{best_non_null column "_rank"}} as {{column}}
  {{/each}}
from ({{repeated_rows relation key columns order_by where=where}}) as versions
group by {{key}}
