-- One row per feed and version: where it lies, where its date comes from, and the days on which it is the timetable.
{{config primary_key="feed_id, version_date"}}

select
  c.feed_id,
  c.version_date,
  c.date_source,
  c.folder,
  c.feed_start_date,
  c.feed_end_date,
  min(d.service_date) as first_service_date,
  max(d.service_date) as last_service_date,
  count(d.service_date) as service_day_count,
  a.agency_names,
  a.time_zone
from {{ref "stg_gtfs__copies"}} as c
left join {{ref "int_gtfs__timetable_days"}} as d on d.feed_id = c.feed_id and d.version_date = c.version_date
left join {{ref "stg_gtfs__agencies"}} as a on a.feed_id = c.feed_id and a.version_date = c.version_date
where c.is_used
group by c.feed_id, c.version_date, c.date_source, c.folder, c.feed_start_date, c.feed_end_date, a.agency_names, a.time_zone
