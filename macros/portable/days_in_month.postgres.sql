{{args "day"}}
cast(extract(day from date_trunc('month', cast({{day}} as timestamp)) + interval '1 month - 1 day') as integer)
