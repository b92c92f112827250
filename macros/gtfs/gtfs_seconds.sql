{{! A GTFS time, such as 7:05:00 or 25:10:00, as seconds into the service day. }}
{{args "time"}}
(
  cast(split_part({{time}}, ':', 1) as integer) * 3600
  + cast(split_part({{time}}, ':', 2) as integer) * 60
  + coalesce(cast(nullif(split_part({{time}}, ':', 3), '') as integer), 0)
)
