{{! Whether the history row with this alias is the valid one on a day. }}
{{args "row" "day"}}
({{day}} >= {{row}}.valid_from and {{day}} < coalesce({{row}}.valid_to, date '9999-12-31'))
