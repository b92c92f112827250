-- One row a feed, version and trip that has stop times. Stop times are large, so only changed versions are read.
{{config materialized="incremental" partition_by="feed_id, version_date"}}

with stop_times as (
  select
    feed_id,
    version_date,
    trip_id,
    {{gtfs_seconds "coalesce(departure_time, arrival_time)"}} as departure_seconds,
    {{gtfs_seconds "coalesce(arrival_time, departure_time)"}} as arrival_seconds
  from {{source "gtfs" "stop_times"}}
  {{#if is_incremental}}
  where (feed_id, version_date) in (
    {{#touched_partitions}} select feed_id, version_date from {{changes (source "gtfs" "stop_times")}} {{/touched_partitions}}
  )
  {{/if}}
)

select feed_id, version_date, trip_id, min(departure_seconds) as departure_seconds, max(arrival_seconds) as arrival_seconds
from stop_times
group by feed_id, version_date, trip_id
