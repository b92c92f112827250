{{! Minutes from one timestamp to another as an integer, blind to daylight saving. }}
{{args "start" "end"}}
cast({{int_div (seconds_between start end) 60}} as integer)
