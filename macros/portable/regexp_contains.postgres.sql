{{args "text" "pattern"}}
(({{text}}) ~ {{literal pattern}})
