-- One row per feed, version, service and day with an exception. A day that is both added and removed is removed.
{{config materialized="table"}}

select
  f.feed_id,
  f.version_date,
  e.service_id,
  e.service_date,
  max(e.exception_type) = 1 as is_added,
  min(e.exception_type) < max(e.exception_type) as is_added_and_removed
from {{source "gtfs" "calendar_dates"}} as e
join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'calendar_dates' and {{gtfs_is_in_file "e" "f"}}
where e.service_id is not null and e.service_date is not null and e.exception_type is not null
group by f.feed_id, f.version_date, e.service_id, e.service_date
