{{! Whole seconds from 1970 to a timestamp, rounded down. }}
{{args "at"}}
cast(floor(extract(epoch from {{at}})) as bigint)
