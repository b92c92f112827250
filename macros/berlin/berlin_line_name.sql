{{! A line as passengers know it. The feed has "5" for the S5, no line for an ICE, and "S7" for the bus that replaces the S7. }}
{{args "category" "line"}}
case
  when {{line}} is null then coalesce({{category}}, 'unknown')
  when not {{berlin_is_rail category}} then {{category}} || ' ' || {{line}}
  when left({{line}}, 1) in ('0', '1', '2', '3', '4', '5', '6', '7', '8', '9') then coalesce({{category}}, '') || {{line}}
  when {{line}} = {{category}} or {{regexp_contains line "[0-9]"}} then {{line}}
  else concat_ws(' ', {{category}}, {{line}})
end
