{{args "at" "from_zone" "to_zone"}}
convert_timezone({{from_zone}}, {{to_zone}}, {{at}})
