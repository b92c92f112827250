{{args "dividend" "divisor"}}
div({{dividend}}, {{divisor}})
