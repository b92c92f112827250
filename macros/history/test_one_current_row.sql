{{! Keys with two current rows, or with a row whose is_current contradicts its valid_to. }}
{{args "model" "key"}}
select {{join key ", "}}, count(*) filter (where is_current) as current_rows
from {{model}} as m
group by {{join key ", "}}
having count(*) filter (where is_current) > 1 or bool_or(is_current is distinct from (valid_to is null))
