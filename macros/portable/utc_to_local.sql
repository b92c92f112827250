{{! What the clocks of a named zone show at a UTC timestamp. }}
{{args "at" "zone"}}
timezone({{literal zone}}, timezone('UTC', {{at}}))
