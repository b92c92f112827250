{{! Whether a pattern matches anywhere in a text. }}
{{args "text" "pattern"}}
regexp_matches({{text}}, {{literal pattern}})
