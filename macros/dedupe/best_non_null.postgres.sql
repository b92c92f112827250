{{args "value" "rank"}}
(array_agg({{value}} order by {{rank}}) filter (where {{value}} is not null))[1]
