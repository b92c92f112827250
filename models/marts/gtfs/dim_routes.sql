-- One row per route and period in which its names and type stayed the same. A version without routes.txt is passed over.
{{config primary_key="route_key"}}

with versions as (
  select feed_id, version_date from {{ref "stg_gtfs__version_files"}} where file_name = 'routes'
),

history as (
  {{version_history
    rows=(ref "stg_gtfs__routes")
    versions="versions"
    scope="feed_id"
    id="route_id"
    tracked=(list "route_short_name" "route_long_name" "route_type")
    carried=(list "agency_id" "route_color")
  }}
)

select
  h.history_key as route_key,
  h.feed_id,
  h.route_id,
  h.route_short_name,
  h.route_long_name,
  h.route_type,
  coalesce(t.transport_mode, 'unknown') as transport_mode,
  h.agency_id,
  h.route_color,
  h.valid_from,
  h.valid_to,
  h.is_current
from history as h
left join {{ref "gtfs_route_types"}} as t on h.route_type between t.first_type and t.last_type
