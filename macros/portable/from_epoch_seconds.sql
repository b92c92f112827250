{{! The timestamp that lies a whole number of seconds after the start of 1970. }}
{{args "seconds"}}
(timestamp '1970-01-01 00:00:00' + ({{seconds}}) * interval '1' second)
