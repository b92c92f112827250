{{args "dividend" "divisor"}}
(cast({{dividend}} as bigint) / cast({{divisor}} as bigint))
