{{args "at" "zone"}}
convert_timezone('UTC', {{literal zone}}, {{at}})
