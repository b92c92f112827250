{{! Days from one date to another; negative if the second is earlier. }}
{{args "start" "end"}}
cast(({{end}}) - ({{start}}) as integer)
