{{! The number of days in the month of a date. }}
{{args "day"}}
cast(extract(day from last_day({{day}})) as integer)
