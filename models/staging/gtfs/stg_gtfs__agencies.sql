-- One row per feed and version that has agency.txt. GTFS gives all agencies of a feed the same time zone.
{{config materialized="table"}}

select
  f.feed_id,
  f.version_date,
  {{sorted_list "a.agency_name"}} as agency_names,
  min({{byte_order "a.agency_timezone"}}) as time_zone
from {{source "gtfs" "agency"}} as a
join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'agency' and {{gtfs_is_in_file "a" "f"}}
group by f.feed_id, f.version_date
