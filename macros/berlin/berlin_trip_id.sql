{{! A stop id without its index. The id may itself start with a minus, so it is cut from the right. }}
{{args "stop_id"}}
left({{stop_id}}, cast(length({{stop_id}}) - length(split_part({{stop_id}}, '-', -1)) - 1 as integer))
