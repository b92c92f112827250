{{! A select with one row for each of `columns` in each row of a relation: `keep`, the column's name and its value. Nulls stay. }}
{{args "relation" "columns" keep=false name="field_name" value="value" cast_to=false}}
{{#each (split columns) as |column|}}
{{#unless @first}}union all{{/unless}}
select
  {{#if keep}}{{keep}},{{/if}}
  cast({{literal column}} as {{type "text"}}) as {{identifier name}},
  {{#if cast_to}}cast({{column}} as {{type cast_to}}){{else}}{{column}}{{/if}} as {{identifier value}}
from {{relation}}
{{/each}}
