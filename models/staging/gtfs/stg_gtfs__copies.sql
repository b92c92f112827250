-- One row per folder or zip of GTFS files, with its feed and its date. Copies are never merged: if several have the
-- same feed and date, one is used.
{{config materialized="table"}}

with files as (
  select * from {{ref "stg_gtfs__files"}}
),

copies as (
  select
    copy_id,
    min({{byte_order "folder"}}) as folder,
    max(subfolder) as subfolder,
    max(zip_file) as zip_file,
    min(feed_id) as feed_id,
    min(version_date) as date_in_name,
    max(loaded_at) as loaded_at,
    count(distinct file_name) as file_count
  from files
  group by copy_id
),

feed_info as (
  select f.copy_id, min(i.feed_start_date) as feed_start_date, max(i.feed_end_date) as feed_end_date
  from {{source "gtfs" "feed_info"}} as i
  join files as f on f.file_name = 'feed_info' and {{gtfs_is_in_file "i" "f"}}
  group by f.copy_id
),

used_services as (
  select distinct f.copy_id, t.service_id
  from {{source "gtfs" "trips"}} as t
  join files as f on f.file_name = 'trips' and {{gtfs_is_in_file "t" "f"}}
  where f.version_date is null
),

service_starts as (
  select f.copy_id, c.service_id, c.start_date, cast(null as date) as added_date
  from {{source "gtfs" "calendar"}} as c
  join files as f on f.file_name = 'calendar' and {{gtfs_is_in_file "c" "f"}}
  where 1 in (c.monday, c.tuesday, c.wednesday, c.thursday, c.friday, c.saturday, c.sunday)
  union all
  select f.copy_id, e.service_id, cast(null as date), e.service_date
  from {{source "gtfs" "calendar_dates"}} as e
  join files as f on f.file_name = 'calendar_dates' and {{gtfs_is_in_file "e" "f"}}
  where e.exception_type = 1
),

calendar_starts as (
  select s.copy_id, coalesce(min(s.start_date), min(s.added_date)) as first_date
  from service_starts as s
  join used_services as u on u.copy_id = s.copy_id and u.service_id = s.service_id
  group by s.copy_id
),

dated as (
  select
    c.*,
    i.feed_start_date,
    i.feed_end_date,
    coalesce(c.date_in_name, i.feed_start_date, s.first_date) as version_date,
    case
      when c.date_in_name is not null then 'name'
      when i.feed_start_date is not null then 'feed_info'
      when s.first_date is not null then 'calendar'
    end as date_source,
    -- The version's own folder or zip. For a zip that a download can replace, _file tells the downloads apart.
    case
      when {{regexp_contains "c.zip_file" "@[0-9a-f]{12}$"}} then c.zip_file
      else left(c.folder, length(c.folder) - coalesce(length(c.subfolder) + 1, 0))
    end as version_path
  from copies as c
  left join feed_info as i on i.copy_id = c.copy_id
  left join calendar_starts as s on s.copy_id = c.copy_id
),

-- Several subfolders or zips within one version are separate feeds, such as septa/google_bus and septa/google_rail.
separated as (
  select *, subfolder is not null and count(*) over (partition by version_path, date_in_name) > 1 as is_separate_feed
  from dated
),

named as (
  select
    *,
    case when is_separate_feed then feed_id || '/' || {{regexp_replace_all "subfolder" "(?i)[.]zip"}} else feed_id end
      as own_feed_id,
    {{regexp_replace_all "version_path" "@[0-9a-f]{12}$"}} as download_path
  from separated
),

-- A later download with the same name and the same date is a correction.
compared as (
  select
    *,
    coalesce(loaded_at < max(loaded_at) over (partition by own_feed_id, version_date, download_path), false) as is_replaced
  from named
)

select
  copy_id,
  own_feed_id as feed_id,
  version_date,
  date_source,
  folder,
  feed_start_date,
  feed_end_date,
  -- A day on which the version is known to have existed.
  coalesce(date_in_name, cast(loaded_at as date)) as known_on,
  is_separate_feed,
  is_replaced,
  version_date is not null and 1 = row_number() over (
    partition by own_feed_id, version_date
    order by is_replaced, file_count desc, date_in_name nulls last, {{byte_order "copy_id"}}
  ) as is_used
from compared
