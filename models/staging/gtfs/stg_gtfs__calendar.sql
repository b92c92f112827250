-- One row per feed, version and weekly service. If an id repeats, its first line is used.
-- weekdays has one digit per day from Monday to Sunday, so 1111100 is Monday to Friday.
{{config materialized="table"}}

with lines as (
  select
    f.feed_id,
    f.version_date,
    c.service_id,
    concat(
      coalesce(c.monday, 0), coalesce(c.tuesday, 0), coalesce(c.wednesday, 0), coalesce(c.thursday, 0),
      coalesce(c.friday, 0), coalesce(c.saturday, 0), coalesce(c.sunday, 0)
    ) as weekdays,
    c.start_date,
    c.end_date,
    row_number() over (partition by f.feed_id, f.version_date, c.service_id order by c.line_number, c._file) as repeat_number
  from {{source "gtfs" "calendar"}} as c
  join {{ref "stg_gtfs__version_files"}} as f on f.file_name = 'calendar' and {{gtfs_is_in_file "c" "f"}}
  where c.service_id is not null and c.start_date is not null and c.end_date is not null
)

select feed_id, version_date, service_id, weekdays, start_date, end_date
from lines
where repeat_number = 1
