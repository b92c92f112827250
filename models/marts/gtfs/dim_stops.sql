-- One row per stop and period in which its name, code, coordinates and parent stayed the same. A version without
-- stops.txt is passed over.
{{config primary_key="stop_key"}}

with versions as (
  select feed_id, version_date from {{ref "stg_gtfs__version_files"}} where file_name = 'stops'
),

history as (
  {{version_history
    rows=(ref "stg_gtfs__stops")
    versions="versions"
    scope="feed_id"
    id="stop_id"
    tracked=(list "stop_name" "stop_code" "latitude" "longitude" "parent_station")
    carried=(list "location_type" "platform_code" "zone_id")
  }}
)

select
  history_key as stop_key,
  feed_id,
  stop_id,
  stop_name,
  stop_code,
  latitude,
  longitude,
  parent_station,
  location_type,
  platform_code,
  zone_id,
  valid_from,
  valid_to,
  is_current
from history
