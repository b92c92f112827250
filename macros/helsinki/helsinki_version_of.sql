{{! Joins a row to the version of its route or stop that was valid on its operating day. The first two are aliases. }}
{{args "row" "version" "id"}}
{{version}}.feed_id = {{literal (var "helsinki_feed_id")}} and {{version}}.{{id}} = {{row}}.{{id}}
  and {{valid_on version (concat row ".operating_day")}}
