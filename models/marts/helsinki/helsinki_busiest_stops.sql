-- One row per operating day, mode and stop at which a vehicle was seen, ranked within the day. A stop that is not in
-- GTFS is named by its id, and placed at the mean position of the vehicles there.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, stop_id"}}

with sightings as (
  select
    operating_day, transport_mode, stop_id, vehicle_id, route_id,
    located_count, latitude_sum_microdegrees, longitude_sum_microdegrees,
    arrival_count, departure_count, departure_delay_count, departure_delay_sum_seconds
  from {{ref "int_helsinki__stop_hours"}}
  union all
  select
    operating_day, transport_mode, stop_id, vehicle_id, route_id,
    located_count, latitude_sum_microdegrees, longitude_sum_microdegrees,
    0, 0, 0, 0
  from {{ref "int_helsinki__vehicle_hours"}}
),

stops as (
  select
    operating_day,
    transport_mode,
    stop_id,
    count(distinct vehicle_id) as vehicle_count,
    count(distinct route_id) as route_count,
    cast(sum(arrival_count) as bigint) as arrival_count,
    cast(sum(departure_count) as bigint) as departure_count,
    cast(sum(departure_delay_count) as bigint) as departure_delay_count,
    cast(coalesce(sum(departure_delay_sum_seconds), 0) as bigint) as departure_delay_sum_seconds,
    {{ratio "sum(latitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as latitude,
    {{ratio "sum(longitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as longitude
  from sightings
  where stop_id is not null and
    {{#in_touched_partitions "operating_day" (list (ref "int_helsinki__vehicle_hours") (ref "int_helsinki__stop_hours"))}}
      {{helsinki_days_with_changed_version (ref "dim_stops") "stop_id"}}
    {{/in_touched_partitions}}
  group by operating_day, transport_mode, stop_id
)

select
  s.operating_day,
  s.transport_mode,
  s.stop_id,
  v.stop_key,
  coalesce(v.stop_name, s.stop_id) as stop_name,
  coalesce(v.latitude, s.latitude) as latitude,
  coalesce(v.longitude, s.longitude) as longitude,
  cast(rank() over (
    partition by s.operating_day order by s.departure_count desc, s.arrival_count desc, s.vehicle_count desc
  ) as integer) as busy_rank,
  s.arrival_count,
  s.departure_count,
  s.vehicle_count,
  s.route_count,
  s.departure_delay_count,
  s.departure_delay_sum_seconds,
  {{ratio "s.departure_delay_sum_seconds" "s.departure_delay_count"}} as avg_departure_delay_seconds
from stops as s
left join {{ref "dim_stops"}} as v on {{helsinki_version_of "s" "v" "stop_id"}}
