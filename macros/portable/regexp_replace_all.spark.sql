{{args "text" "pattern" replacement=""}}
regexp_replace({{text}}, {{literal pattern}}, replace(replace({{literal replacement}}, chr(92), repeat(chr(92), 2)), '$', chr(92) || '$'))
