-- A file without rows closes every route or stop, or ends all service. More often it is a download that failed.
{{config severity="warn"}}

select _file, 'routes' as listing from {{source "gtfs" "routes"}} where route_id is null
union all
select _file, 'stops' from {{source "gtfs" "stops"}} where stop_id is null
union all
select _file, 'trips' from {{source "gtfs" "trips"}} where trip_id is null
