{{! An aggregate: of the values that are not null, the one with the lowest rank. }}
{{args "value" "rank"}}
min_by({{value}}, {{rank}}) filter (where {{value}} is not null)
