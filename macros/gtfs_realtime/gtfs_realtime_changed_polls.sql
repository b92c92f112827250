{{! Selects, for each feed, the period in which new or withdrawn polls may have opened or closed a gap in the recording. }}
{{args "polls"}}
{{#if is_incremental}}
select
  feed_id,
  min(polled_at) - {{var "gtfs_realtime_gap_seconds"}} as first_at,
  max(polled_at) + {{var "gtfs_realtime_gap_seconds"}} as last_at
from {{changes polls}} as changed
group by feed_id
{{/if}}
