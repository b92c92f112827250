{{args "first" "last"}}
generate_series(cast({{first}} as integer), cast({{last}} as integer))
