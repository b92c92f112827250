{{! The months in which a mart's totals differ from those of the deduplicated records, added across their 48 columns. }}
{{args "model" boardings="boardings" alightings="alightings" month="month_start" source_month="month_start" source_filter="true"}}
with totals as (
  select {{month}} as month_key, sum({{boardings}}) as boardings, sum({{alightings}}) as alightings
  from {{model}} as mart
  group by 1

  union all

  select
    {{source_month}},
    -sum({{#each (range 0 24) as |hour|}}{{#unless @first}} + {{/unless}}coalesce(boardings_{{pad hour 2}}, 0){{/each}}),
    -sum({{#each (range 0 24) as |hour|}}{{#unless @first}} + {{/unless}}coalesce(alightings_{{pad hour 2}}, 0){{/each}})
  from {{ref "stg_seoul_ridership__latest"}}
  where version_count = 1 and {{source_filter}}
  group by 1

  union all

  select {{source_month}}, -sum(boardings), -sum(alightings)
  from {{ref "stg_seoul_ridership__merged_hours"}}
  where {{source_filter}}
  group by 1
)

select
  month_key,
  cast(sum(boardings) as bigint) as surplus_boardings,
  cast(sum(alightings) as bigint) as surplus_alightings
from totals
group by month_key
having sum(boardings) <> 0 or sum(alightings) <> 0
