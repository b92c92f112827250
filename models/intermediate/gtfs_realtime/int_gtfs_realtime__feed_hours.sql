-- One row per feed, service day and UTC hour in which visits were observed.
{{config materialized="incremental" partition_by="feed_id, service_date"}}

select
  feed_id,
  service_date,
  cast(date_trunc('hour', actual_time_utc) as timestamp) as hour_utc,
  count(*) as timed_visits,
  count(*) filter (where is_on_time) as on_time_visits,
  cast(sum(delay_seconds) as bigint) as delay_seconds_sum
from {{ref "fct_stop_visits"}}
where {{in_touched_partitions "feed_id, service_date" (ref "fct_stop_visits")}} and delay_seconds is not null
group by 1, 2, 3
