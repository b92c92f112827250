{{! What the clocks of one zone show when those of another show `at`. The zones are SQL, so they can be columns. }}
{{args "at" "from_zone" "to_zone"}}
timezone({{to_zone}}, timezone({{from_zone}}, {{at}}))
