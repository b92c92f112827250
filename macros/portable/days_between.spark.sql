{{args "start" "end"}}
datediff({{end}}, {{start}})
