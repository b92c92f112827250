-- One row per stop of Helsinki's newest GTFS version. These are the grey points under the dashboard's map.
{{config materialized="view"}}

select stop_id, latitude, longitude
from {{ref "dim_stops"}}
where feed_id = {{literal (var "helsinki_feed_id")}} and valid_to is null
