{{! A station's name without spaces and without its bracketed sub-name, which changes over time and with the encoding. }}
{{args "name"}}
nullif(replace(split_part({{name}}, '(', 1), ' ', ''), '')
