-- One row per change to a route or stop. One version can make several, such as a new name and a move. All that a feed's
-- first version lists is "added", and so is what returns.
{{config primary_key="feed_id, changed_on, entity, entity_id, change_type"}}

with first_versions as (
  select feed_id, file_name, min(version_date) as version_date
  from {{ref "stg_gtfs__version_files"}}
  group by feed_id, file_name
),

histories as (
  select
    feed_id, 'route' as entity, route_id as entity_id, valid_from, valid_to,
    route_short_name as short_name, route_long_name as long_name,
    cast(route_type as {{type "text"}}) as route_type,
    cast(null as {{type "text"}}) as stop_code,
    cast(null as {{type "text"}}) as parent_station,
    cast(null as {{type "double"}}) as latitude,
    cast(null as {{type "double"}}) as longitude
  from {{ref "dim_routes"}}
  union all
  select
    feed_id, 'stop', stop_id, valid_from, valid_to,
    cast(null as {{type "text"}}), stop_name, cast(null as {{type "text"}}), stop_code, parent_station, latitude, longitude
  from {{ref "dim_stops"}}
),

named as (
  select *, nullif(concat_ws(' ', short_name, long_name), '') as name from histories
),

steps as (
  select
    *,
    coalesce(lag(valid_to) over in_order = valid_from, false) as follows,
    coalesce(lead(valid_from) over in_order = valid_to, false) as is_followed,
    lag(name) over in_order as old_name,
    lag(short_name) over in_order as old_short_name,
    lag(long_name) over in_order as old_long_name,
    lag(route_type) over in_order as old_route_type,
    lag(stop_code) over in_order as old_stop_code,
    lag(parent_station) over in_order as old_parent_station,
    lag(latitude) over in_order as old_latitude,
    lag(longitude) over in_order as old_longitude
  from named
  window in_order as (partition by feed_id, entity, entity_id order by valid_from)
),

changes as (
  select s.*, k.change_type, case when k.change_type = 'removed' then valid_to else valid_from end as changed_on
  from steps as s
  cross join (
    values ('added'), ('removed'), ('renamed'), ('moved'), ('type_changed'), ('code_changed'), ('parent_changed')
  ) as k (change_type)
  where case
    when k.change_type = 'added' then not follows
    when k.change_type = 'removed' then valid_to is not null and not is_followed
    when not follows then false
    when k.change_type = 'renamed'
      then short_name is distinct from old_short_name or long_name is distinct from old_long_name
    when k.change_type = 'moved'
      then latitude is distinct from old_latitude or longitude is distinct from old_longitude
    when k.change_type = 'type_changed' then route_type is distinct from old_route_type
    when k.change_type = 'code_changed' then stop_code is distinct from old_stop_code
    when k.change_type = 'parent_changed' then parent_station is distinct from old_parent_station
  end
)

select
  c.feed_id,
  changed_on,
  c.entity,
  entity_id,
  change_type,
  coalesce(name, entity_id) as entity_name,
  case change_type
    when 'renamed' then old_name
    when 'type_changed' then old_route_type
    when 'code_changed' then old_stop_code
    when 'parent_changed' then old_parent_station
  end as old_value,
  case change_type
    when 'renamed' then name
    when 'type_changed' then route_type
    when 'code_changed' then stop_code
    when 'parent_changed' then parent_station
  end as new_value,
  case when change_type = 'moved'
    then {{round_to (great_circle_metres "old_latitude" "old_longitude" "latitude" "longitude") 1}}
  end as moved_metres,
  changed_on = f.version_date as is_first_version
from changes as c
join first_versions as f on f.feed_id = c.feed_id and f.file_name = c.entity || 's'
