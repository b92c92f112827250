{{! Adds up the columns of helsinki_delay_counts, and gives their average and shares. }}
{{args prefix=""}}
{{helsinki_total (concat prefix "delay_count")}},
{{helsinki_total (concat prefix "delay_sum_seconds")}},
{{ratio (concat "sum(" prefix "delay_sum_seconds)") (concat "sum(" prefix "delay_count)")}} as avg_{{prefix}}delay_seconds
{{#each (var "helsinki_on_time_minutes") as |minutes|}}
{{#with (concat prefix "on_time_" minutes "min") as |name|}}
, {{helsinki_total (concat name "_count")}}
, {{ratio (concat "sum(" name "_count)") (concat "sum(" prefix "delay_count)")}} as {{name}}_share
{{/with}}
{{/each}}
