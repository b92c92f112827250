-- What a new timetable changed, route by route: the week from its first day, against the last week of the one before.
-- `version` is the date of a version; by default it is the latest. A holiday in either week shows as a change.
with versions as (
  select * from {{ref "gtfs_feed_versions"}} where feed_id = {{param "feed" default="hsl"}} and service_day_count > 0
),

new_version as (
  select * from versions where version_date <= {{param "version" type="date" default="9999-12-31"}} order by version_date desc limit 1
),

old_version as (
  select v.* from versions as v join new_version as n on v.version_date < n.version_date order by v.version_date desc limit 1
),

weeks as (
  select feed_id, first_service_date as first_date, true as is_new from new_version
  union all
  select feed_id, last_service_date - 6, false from old_version
),

service as (
  select s.*, w.is_new, s.mean_headway_seconds * s.headway_count / 60 as headway_minutes
  from {{ref "gtfs_route_service"}} as s
  join weeks as w on w.feed_id = s.feed_id and s.service_date between w.first_date and w.first_date + 6
),

routes as (
  select
    route_id,
    coalesce(max({{byte_order "route_name"}}) filter (where is_new), max({{byte_order "route_name"}})) as route_name,
    cast(sum(case when not is_new then trip_count else 0 end) as bigint) as trips_before,
    cast(sum(case when is_new then trip_count else 0 end) as bigint) as trips_after,
    {{round_to (ratio "sum(case when not is_new then service_seconds else 0 end)" 3600) 1}} as hours_before,
    {{round_to (ratio "sum(case when is_new then service_seconds else 0 end)" 3600) 1}} as hours_after,
    {{round_to (ratio "sum(headway_minutes) filter (where not is_new)" "sum(headway_count) filter (where not is_new)") 1}}
      as headway_minutes_before,
    {{round_to (ratio "sum(headway_minutes) filter (where is_new)" "sum(headway_count) filter (where is_new)") 1}}
      as headway_minutes_after
  from service
  group by route_id
)

select r.*
from routes as r
cross join old_version
where trips_before <> trips_after or hours_before <> hours_after or headway_minutes_before is distinct from headway_minutes_after
order by abs(trips_after - trips_before) desc, {{byte_order "r.route_id"}}
