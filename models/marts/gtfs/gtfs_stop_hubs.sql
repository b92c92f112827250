-- One row per served station, or served stop without one, in each feed's latest version that has stop times. If that
-- version lacks trips, stops or routes, they are those of the last version that had them.
{{config primary_key="feed_id, stop_id"}}

with stop_routes as (
  select * from {{ref "int_gtfs__stop_routes"}}
),

latest as (
  select distinct feed_id, version_date from stop_routes
),

stops as (
  select s.*
  from {{ref "dim_stops"}} as s
  join latest as l on l.feed_id = s.feed_id and {{valid_on "s" "l.version_date"}}
),

-- Two levels up, since a boarding area's parent is a platform.
hubs as (
  select
    c.feed_id,
    c.version_date,
    coalesce(parent.parent_station, s.parent_station, c.stop_id) as stop_id,
    count(distinct c.route_id) as route_count,
    count(distinct c.stop_id) as stop_count,
    count(distinct coalesce(r.transport_mode, 'unknown')) as mode_count,
    {{sorted_list "coalesce(r.transport_mode, 'unknown')"}} as transport_modes,
    min({{byte_order "s.stop_name"}}) as stop_name,
    (min(s.latitude) + max(s.latitude)) / 2 as latitude,
    (min(s.longitude) + max(s.longitude)) / 2 as longitude
  from stop_routes as c
  left join stops as s on s.feed_id = c.feed_id and s.stop_id = c.stop_id
  left join stops as parent on parent.feed_id = s.feed_id and parent.stop_id = s.parent_station
  left join {{ref "dim_routes"}} as r
    on r.feed_id = c.feed_id and r.route_id = c.route_id and {{valid_on "r" "c.version_date"}}
  group by 1, 2, 3
)

select
  h.feed_id,
  h.stop_id,
  h.version_date,
  s.stop_key,
  coalesce(s.stop_name, h.stop_name, h.stop_id) as stop_name,
  coalesce(s.latitude, h.latitude) as latitude,
  coalesce(s.longitude, h.longitude) as longitude,
  h.route_count,
  h.stop_count,
  h.mode_count,
  h.transport_modes
from hubs as h
left join stops as s on s.feed_id = h.feed_id and s.stop_id = h.stop_id
