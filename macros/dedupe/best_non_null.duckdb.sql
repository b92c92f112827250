{{! DuckDB's min_by skips nulls by itself, and is faster without a filter. }}
{{args "value" "rank"}}
min_by({{value}}, {{rank}})
