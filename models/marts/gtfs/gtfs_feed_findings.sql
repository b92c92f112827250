-- One row per feed, version and rule that the version breaks. docs/areas/gtfs.md explains the rules.
with findings as (
  select feed_id, version_date, rule, finding_count, example from {{ref "int_gtfs__file_findings"}}
  union all
  select feed_id, version_date, rule, 1, example from {{ref "int_gtfs__schedule_findings"}}
  union all
  select distinct feed_id, version_date, 'scheduled_route_is_not_listed', 1, 'route ' || route_id
  from {{ref "gtfs_scheduled_trips"}}
  where route_key is null
  union all
  select feed_id, version_date, 'served_stop_is_not_listed', 1, 'stop ' || stop_id
  from {{ref "gtfs_stop_hubs"}}
  where stop_key is null
)

select
  feed_id,
  version_date,
  rule,
  cast(sum(finding_count) as bigint) as finding_count,
  min({{byte_order "example"}}) as example
from findings
group by feed_id, version_date, rule
