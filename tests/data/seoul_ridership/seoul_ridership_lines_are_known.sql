{{config
  severity="warn"
  description="These lines are unknown. If one is another name of a known line, its passengers may count twice. Add it to seeds/seoul_ridership/seoul_line_labels.csv."
}}

select line_name as unknown_line, count(distinct station_name) as stations, min(month_start) as first_month
from {{ref "stg_seoul_ridership__latest"}}
where line_name not in (select line_name from {{ref "seoul_line_labels"}})
group by line_name
