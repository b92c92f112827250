{{! What a group of the first match holds; null if nothing matches or the group is empty. }}
{{args "text" "pattern" group=1}}
nullif(regexp_extract({{text}}, {{literal pattern}}, {{group}}), '')
