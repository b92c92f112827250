{{! Monday is 1 and Sunday 7. }}
{{args "day"}}
cast(extract(isodow from {{day}}) as integer)
