-- One row per file. In all models of this area, a time without _utc in its name is in seconds since 1970.
{{config row_wise=true}}

select feed_id, polled_at
from {{source "gtfs_realtime" "polls"}}
