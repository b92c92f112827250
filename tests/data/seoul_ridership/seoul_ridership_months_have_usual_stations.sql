-- A month's neighbours are the three loaded months before it and the three after it.
{{config severity="warn" description="These months have far fewer stations than their neighbours. A download may be incomplete."}}

with months as (
  select
    month_start,
    count(distinct station_name) as stations,
    max(count(distinct station_name)) over (order by month_start rows between 3 preceding and 3 following) as stations_in_neighbour
  from {{ref "stg_seoul_ridership__latest"}}
  group by month_start
)

select * from months where stations < {{var "seoul_min_station_share"}} * stations_in_neighbour
