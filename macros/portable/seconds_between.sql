{{! Seconds from one timestamp to another, each rounded down to its second first. }}
{{args "start" "end"}}
({{epoch_seconds end}} - {{epoch_seconds start}})
