{{!
  A select with one row for each value of the column `key`. Each of `columns` gets the value that most of the key's
  rows have. Nulls do not vote, and a tie goes to the row that `order_by` puts first. The key must not be null.
  Only the rows that pass `where` are read.
}}
{{args "relation" "key" "columns" "order_by" where="true"}}
{{unrepeated_rows relation key columns where=where}}
union all
select
  {{key}}
  {{#each columns as |column|}}
  , {{best_non_null column (concat "-_votes_" @index " * _rows + _rank")}} as {{column}}
  {{/each}}
from (
  select
    ballots.*,
    count(*) over (partition by {{key}}) as _rows
    {{#each columns as |column|}}
    , count(*) over (partition by {{key}}, {{column}}) as _votes_{{@index}}
    {{/each}}
  from ({{repeated_rows relation key columns order_by where=where}}) as ballots
) as tallies
group by {{key}}
