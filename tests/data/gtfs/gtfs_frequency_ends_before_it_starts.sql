-- Such a period counts as one departure. An end after midnight must be written as 25:00:00, not 01:00:00.
{{config severity="warn"}}

select _file, trip_id, start_time, end_time
from {{source "gtfs" "frequencies"}}
where {{gtfs_seconds "end_time"}} < {{gtfs_seconds "start_time"}}
