{{! Several times faster than splitting the text. }}
{{args "time"}}
cast(epoch(cast({{time}} as interval)) as integer)
