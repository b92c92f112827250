{{! A quotient as a double; null where the divisor is 0. }}
{{args "dividend" "divisor"}}
(cast({{dividend}} as {{type "double"}}) / nullif(cast({{divisor}} as {{type "double"}}), 0))
