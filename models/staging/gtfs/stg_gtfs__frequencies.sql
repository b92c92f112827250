-- One row per feed, version, trip and period in which the trip repeats. A period from 23:00 to 01:00 ends at 25:00.
{{config materialized="table"}}

with periods as (
  select distinct
    f.feed_id,
    f.version_date,
    p.trip_id,
    {{gtfs_seconds "p.start_time"}} as start_seconds,
    {{gtfs_seconds "p.end_time"}} as end_seconds,
    p.headway_secs as headway_seconds,
    coalesce(p.exact_times, 0) = 1 as has_exact_times
  from {{source "gtfs" "frequencies"}} as p
  join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'frequencies' and {{gtfs_is_in_file "p" "f"}}
  where p.trip_id is not null and p.start_time is not null and p.end_time is not null and p.headway_secs is not null
)

select
  feed_id,
  version_date,
  trip_id,
  start_seconds,
  case
    when start_seconds - end_seconds > {{var "gtfs_midnight_wrap_hours"}} * 3600 then end_seconds + 24 * 3600
    else end_seconds
  end as end_seconds,
  headway_seconds,
  has_exact_times,
  end_seconds < start_seconds as ends_before_it_starts
from periods
