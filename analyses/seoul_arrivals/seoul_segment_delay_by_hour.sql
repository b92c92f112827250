-- One segment's predicted time and delay by hour, over the last days of data. Over all dates the delays
-- would cancel out, since they are measured against those dates' own mean.

with segments as (
  select * from {{ref "seoul_segment_delays"}}
)

select
  line_name,
  direction,
  hour_of_day,
  cast(sum(sample_count) as bigint) as sample_count,
  {{round_to (ratio "sum(total_seconds)" "sum(sample_count)") 1}} as avg_seconds,
  max(max_seconds) as max_seconds,
  {{round_to (ratio "sum(total_delay_seconds)" "sum(sample_count)") 1}} as delay_seconds
from segments
where current_station_name = {{param "from"}}
  and station_name = {{param "to"}}
  and received_date > (select max(received_date) from segments) - {{param "days" type="integer" default=7}}
group by line_name, direction, hour_of_day
order by {{byte_order "line_name"}}, {{byte_order "direction"}} nulls last, hour_of_day
