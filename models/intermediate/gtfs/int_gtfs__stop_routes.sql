-- One row per feed, stop and route that calls there, in each feed's latest version that has stop times. If that version
-- lacks trips.txt, the trips are those of the last version that had it.
with files as (
  select * from {{ref "stg_gtfs__version_files"}}
),

latest as (
  select feed_id, max(version_date) as version_date from files where file_name = 'stop_times' group by feed_id
),

trip_versions as (
  select l.feed_id, max(t.version_date) as version_date
  from latest as l
  join files as t on t.file_name = 'trips' and t.feed_id = l.feed_id and t.version_date <= l.version_date
  group by l.feed_id
),

trips as (
  select t.*
  from {{ref "int_gtfs__trips"}} as t
  join trip_versions as v on v.feed_id = t.feed_id and v.version_date = t.version_date
)

select distinct c.feed_id, c.version_date, c.stop_id, t.route_id
from {{ref "stg_gtfs__stop_times"}} as c
join latest as l on l.feed_id = c.feed_id and l.version_date = c.version_date
join trips as t on t.feed_id = c.feed_id and t.trip_id = c.trip_id
where c.stop_id is not null
