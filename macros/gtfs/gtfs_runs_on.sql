{{! Whether a row of stg_gtfs__calendar includes a day. Exceptions are not considered. }}
{{args "calendar" "day"}}
({{day}} between {{calendar}}.start_date and {{calendar}}.end_date and substr({{calendar}}.weekdays, {{iso_weekday day}}, 1) = '1')
