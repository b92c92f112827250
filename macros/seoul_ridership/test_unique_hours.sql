{{! As `unique` on the columns and the hour, with a 24th of the groups: each hour is a bit, and one that repeats carries. }}
{{args "model" "columns" hour="hour_of_day"}}
select {{identifier columns}}, count(*) as row_count
from {{model}} as mart
group by {{identifier columns}}
having sum({{seoul_hour_bit hour}}) <> bit_or({{seoul_hour_bit hour}}) or count({{hour}}) < count(*)
