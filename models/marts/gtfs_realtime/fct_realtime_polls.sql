-- One row per feed and poll. Files with the same timestamp in their header count once.
{{config primary_key="feed_id, polled_at_utc"}}

with polls as (
  select distinct feed_id, polled_at from {{ref "stg_gtfs_realtime__polls"}}
)

select
  feed_id,
  {{from_epoch "polled_at"}} as polled_at_utc,
  polled_at - lag(polled_at) over (partition by feed_id order by polled_at) as seconds_since_previous
from polls
