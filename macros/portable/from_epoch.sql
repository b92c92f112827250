{{! The timestamp that is a whole number of seconds after 1970. }}
{{args "seconds"}}
(timestamp '1970-01-01 00:00:00' + ({{seconds}}) * interval '1' second)
