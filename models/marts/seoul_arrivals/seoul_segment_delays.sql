-- One row per date, hour, line, direction, station and the train's current station, over the predictions that have a
-- countdown. The usual time spans all dates, so new data rebuilds its hour on every date of the same weekday.
{{config materialized="incremental" partition_by="weekday, hour_of_day" export_partition_by="received_date"}}

with segments as (
  select
    received_date,
    hour_of_day,
    weekday,
    line_name,
    direction,
    station_name,
    current_station_name,
    bool_or(is_at_previous_station) as is_adjacent,
    count(*) as sample_count,
    cast(sum(countdown_seconds) as bigint) as total_seconds,
    cast(sum(cast(countdown_seconds as bigint) * countdown_seconds) as bigint) as total_squared_seconds,
    min(countdown_seconds) as min_seconds,
    max(countdown_seconds) as max_seconds
  from {{ref "fct_seoul_arrivals"}}
  where countdown_seconds > 0
    and {{in_touched_partitions "weekday, hour_of_day" (ref "fct_seoul_arrivals")}}
  group by received_date, hour_of_day, weekday, line_name, direction, station_name, current_station_name
),

averages as (
  select
    *,
    {{ratio "total_seconds" "sample_count"}} as avg_seconds,
    {{ratio "sum(total_seconds) over peers" "sum(sample_count) over peers"}} as usual_seconds
  from segments
  window peers as (partition by line_name, direction, station_name, current_station_name, weekday, hour_of_day)
)

select
  received_date,
  hour_of_day,
  weekday,
  weekday >= 6 as is_weekend,
  line_name,
  direction,
  station_name,
  current_station_name,
  current_station_name || ' → ' || station_name as segment,
  is_adjacent,
  sample_count,
  total_seconds,
  avg_seconds,
  -- From sums of integers, since the engines' own stddev depends on the order of rows.
  sqrt({{ratio "sample_count * total_squared_seconds - total_seconds * total_seconds" "sample_count * (sample_count - 1)"}}) as stddev_seconds,
  min_seconds,
  max_seconds,
  usual_seconds,
  avg_seconds - usual_seconds as delay_seconds,
  total_seconds - sample_count * usual_seconds as total_delay_seconds
from averages
