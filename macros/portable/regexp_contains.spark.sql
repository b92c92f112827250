{{args "text" "pattern"}}
regexp_like({{text}}, {{literal pattern}})
