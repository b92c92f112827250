{{! A select of the rows of a relation with one more column, named by `into`: the station's name in the marts. }}
{{args "relation" "name" "line" into="station_name"}}
select published.*, coalesce(on_line.station_name, anywhere.station_name, {{seoul_bare_name (concat "published." name)}}) as {{into}}
from {{relation}} as published
left join {{ref "seoul_station_aliases"}} as on_line
  on on_line.published_name = {{seoul_bare_name (concat "published." name)}} and on_line.line_label = published.{{line}}
left join {{ref "seoul_station_aliases"}} as anywhere
  on anywhere.published_name = {{seoul_bare_name (concat "published." name)}} and anywhere.line_label is null
