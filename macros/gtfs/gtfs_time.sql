{{! Seconds into the service day as GTFS writes them: 07:05:00, 25:10:00. }}
{{args "seconds"}}
(
  case when {{seconds}} < 36000 then '0' else '' end || cast({{int_div seconds 3600}} as {{type "text"}})
  || ':' || lpad(cast({{int_div seconds 60}} % 60 as {{type "text"}}), 2, '0')
  || ':' || lpad(cast({{seconds}} % 60 as {{type "text"}}), 2, '0')
)
