-- One row per feed that has polls. Its time zone is that of its latest agency.txt, unless a variable names another.
with feeds as (
  select distinct feed_id from {{ref "int_gtfs_realtime__recordings"}}
),

zones as (
  select feed_id, time_zone, row_number() over (partition by feed_id order by version_date desc) as age
  from {{ref "stg_gtfs__agencies"}}
  where time_zone is not null
)

select
  f.feed_id,
  coalesce(
    {{#each (var "gtfs_realtime_time_zones") as |zone|}}
    case when f.feed_id = {{literal @key}} then {{literal zone}} end,
    {{/each}}
    z.time_zone
  ) as time_zone
from feeds as f
left join zones as z on z.feed_id = f.feed_id and z.age = 1
