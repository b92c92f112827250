{{! Left to itself, sequence() counts down. }}
{{args "first" "last"}}
explode(case when ({{first}}) <= ({{last}}) then sequence(cast({{first}} as integer), cast({{last}} as integer)) end)
