{{args "day"}}
(weekday({{day}}) + 1)
