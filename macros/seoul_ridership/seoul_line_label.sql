{{! A line's label, with a numbered line in its usual spelling: 1, 01, 01호선 and "1 호선" all give 1호선. }}
{{args "label"}}
case
  when {{regexp_contains label "^0?[1-9] ?(호|호선)?$"}} then {{regexp_replace_all label "[^1-9]"}} || '호선'
  else {{label}}
end
