-- A file may lack some hours, but not all of them, and not the entries or exits of an hour alone.

with files as (
  select
    _file as source_file,
    bool_or({{seoul_hours_reported}} = 0) as lacks_every_hour,
    bool_or(
      {{#each (range 0 24) as |hour|}}
      {{#unless @first}}or {{/unless}}(boardings_{{pad hour 2}} is null) <> (alightings_{{pad hour 2}} is null)
      {{/each}}
    ) as has_unpaired_count
  from {{source "seoul_ridership" "records"}}
  group by _file
)

select
  source_file,
  case when has_unpaired_count then 'an hour lacks its entries or exits' else 'no hourly counts' end as cause
from files
where lacks_every_hour or has_unpaired_count
