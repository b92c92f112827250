{{! A select with a row for each hour that a ridership record has counts for: `keep`, hour_of_day, boardings, alightings. }}
{{args "relation" "keep" where="true"}}
{{#each (range 0 24) as |hour|}}
{{#unless @first}}union all{{/unless}}
select {{keep}}, {{hour}} as hour_of_day, boardings_{{pad hour 2}} as boardings, alightings_{{pad hour 2}} as alightings
from {{relation}}
where {{where}} and boardings_{{pad hour 2}} is not null
{{/each}}
