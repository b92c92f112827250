-- Trips whose service is in neither calendar file of their version are counted on no day.
{{config severity="warn"}}

with services as (
  select feed_id, version_date, service_id from {{source "gtfs" "calendar"}}
  union
  select feed_id, version_date, service_id from {{source "gtfs" "calendar_dates"}}
)

select t._file, t.service_id, count(*) as trips
from {{source "gtfs" "trips"}} as t
left join services as s on s.feed_id = t.feed_id and s.version_date = t.version_date and s.service_id = t.service_id
where t.trip_id is not null and s.service_id is null
group by t._file, t.service_id
