-- The ten segments with the largest mean delay in predicted times, over the last seven days of data (not of the clock).

with segments as (
  select * from {{ref "seoul_segment_delays"}}
),

totals as (
  select
    line_name,
    direction,
    current_station_name,
    station_name,
    cast(sum(sample_count) as bigint) as sample_count,
    {{round_to (ratio "sum(total_seconds)" "sum(sample_count)") 1}} as avg_seconds,
    {{round_to (ratio "sum(total_delay_seconds)" "sum(sample_count)") 1}} as delay_seconds
  from segments
  where received_date > (select max(received_date) from segments) - {{param "days" type="integer" default=7}}
  group by line_name, direction, current_station_name, station_name
)

select *
from totals
order by
  delay_seconds desc,
  avg_seconds desc,
  {{byte_order "line_name"}},
  {{byte_order "direction"}} nulls last,
  {{byte_order "current_station_name"}},
  {{byte_order "station_name"}}
limit 10
