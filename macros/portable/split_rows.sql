{{! A select of the rows of a relation, once for each piece of a text, with `piece` and `piece_number` (from 1). Null or empty text gives no row. }}
{{args "relation" "text" "separator"}}
select
  whole.*,
  unnest(string_split(nullif({{text}}, ''), {{literal separator}})) as piece,
  cast(generate_subscripts(string_split(nullif({{text}}, ''), {{literal separator}}), 1) as integer) as piece_number
from {{relation}} as whole
