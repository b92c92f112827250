{{! Replaces every match. The replacement is plain text: it cannot refer to a group. }}
{{args "text" "pattern" replacement=""}}
regexp_replace({{text}}, {{literal pattern}}, replace({{literal replacement}}, chr(92), repeat(chr(92), 2)), 'g')
