{{! The quotient of two integers as a bigint, cut towards zero. }}
{{args "dividend" "divisor"}}
(cast({{dividend}} as bigint) // ({{divisor}}))
