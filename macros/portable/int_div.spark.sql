{{args "dividend" "divisor"}}
(({{dividend}}) div ({{divisor}}))
