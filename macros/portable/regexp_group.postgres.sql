{{args "text" "pattern" group=1}}
nullif((regexp_match({{text}}, {{literal pattern}}))[{{group}}], '')
