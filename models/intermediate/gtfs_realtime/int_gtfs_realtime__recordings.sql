-- One row per feed and period that was polled without a gap.
with polls as (
  select feed_id, {{epoch_seconds "polled_at_utc"}} as polled_at, seconds_since_previous from {{ref "fct_realtime_polls"}}
),

starts as (
  select feed_id, polled_at as started_at, polled_at - seconds_since_previous as previous_ended_at
  from polls
  where seconds_since_previous is null or seconds_since_previous > {{var "gtfs_realtime_gap_seconds"}}
),

latest as (
  select feed_id, max(polled_at) as polled_at from polls group by feed_id
)

select
  s.feed_id,
  s.previous_ended_at,
  s.started_at,
  coalesce(lead(s.previous_ended_at) over in_order, l.polled_at) as ended_at,
  lead(s.started_at) over in_order as next_started_at
from starts as s
join latest as l on l.feed_id = s.feed_id
window in_order as (partition by s.feed_id order by s.started_at)
