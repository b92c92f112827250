{{! Spark reads a repeated time as the earlier one. So the offset of three hours later wins, if it gives the same clock time. }}
{{args "at" "zone"}}
{{#with (concat "convert_timezone(" (literal zone) ", 'UTC', (" at ") + interval '3' hour) - interval '3' hour") as |later|}}
case when {{utc_to_local later zone}} = ({{at}}) then {{later}} else convert_timezone({{literal zone}}, 'UTC', {{at}}) end
{{/with}}
