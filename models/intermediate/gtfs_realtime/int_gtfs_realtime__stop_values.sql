-- One row per feed, hour of polls, trip descriptor and stop, with the last values that the hour gave. Polls repeat each
-- other, so this is about a hundredth of their rows. Only this model reads the stop updates.
{{config materialized="incremental" partition_by="feed_id, poll_hour" partitions_per_batch=12}}

with trips as (
  select feed_id, poll_hour, polled_at, path, entity_number, {{gtfs_realtime_descriptor_key}} as descriptor_key
  from {{ref "stg_gtfs_realtime__trip_updates"}}
  where {{gtfs_realtime_near_touched_hours "polled_at"}}
    and {{#in_touched_partitions "feed_id, poll_hour" (ref "stg_gtfs_realtime__trip_updates")}}{{#if is_incremental}}
      select split_part(path, '/', 2), polled_at - polled_at % 3600
      from (select distinct path, polled_at from {{changes (source "gtfs_realtime" "stop_updates")}} as changed) as polls
    {{/if}}{{/in_touched_partitions}}
)

select
  t.feed_id,
  t.poll_hour,
  t.descriptor_key,
  s.stop_id,
  s.stop_sequence,
  max(s.polled_at) as polled_at,
  {{gtfs_realtime_last "s.stop_state" "s.polled_at"}} as stop_state,
  {{gtfs_realtime_last "s.arrival" "s.polled_at"}} as arrival,
  max(case when s.arrival is not null then s.polled_at end) as arrival_polled_at,
  {{gtfs_realtime_last "s.departure" "s.polled_at"}} as departure,
  max(case when s.departure is not null then s.polled_at end) as departure_polled_at
from {{ref "stg_gtfs_realtime__stop_updates"}} as s
join trips as t on t.polled_at = s.polled_at and t.entity_number = s.entity_number and t.path = s.path
where {{gtfs_realtime_near_touched_hours "s.polled_at"}}
group by t.feed_id, t.poll_hour, t.descriptor_key, s.stop_id, s.stop_sequence
