{{! A whole item of a select list that repeats its row for each integer from first to last. No row if last is smaller. }}
{{args "first" "last"}}
cast(unnest(generate_series(cast({{first}} as integer), cast({{last}} as integer))) as integer)
