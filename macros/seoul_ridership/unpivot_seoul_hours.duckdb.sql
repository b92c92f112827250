{{! Unnesting keeps a record's hours together, so its names are stored and grouped as runs. }}
{{args "relation" "keep" where="true"}}
select *
from (
  select
    {{keep}},
    unnest([{{join (range 0 24) ", "}}]) as hour_of_day,
    unnest([{{#each (range 0 24) as |hour|}}{{#unless @first}}, {{/unless}}boardings_{{pad hour 2}}{{/each}}]) as boardings,
    unnest([{{#each (range 0 24) as |hour|}}{{#unless @first}}, {{/unless}}alightings_{{pad hour 2}}{{/each}}]) as alightings
  from {{relation}}
  where {{where}}
)
where boardings is not null
