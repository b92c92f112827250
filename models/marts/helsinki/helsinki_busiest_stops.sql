-- One row per operating day, mode and stop at which a vehicle was seen, ranked within the day. Only runs in service
-- arrive, depart and count for the rank. A stop that is not in GTFS is named by its id, and placed at the mean position
-- of the vehicles there.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, stop_id"}}

with sightings as (
  select
    operating_day, transport_mode, stop_id, vehicle_id, route_id, is_in_service,
    located_count, latitude_sum_microdegrees, longitude_sum_microdegrees,
    first_event_at_utc, arrived_at_utc, departed_at_utc, departure_delay_seconds
  from {{ref "int_helsinki__stop_visits"}}
  where
    {{#in_touched_partitions "operating_day" (list (ref "int_helsinki__vehicle_hours") (ref "int_helsinki__stop_visits"))}}
      {{helsinki_days_with_changed_version (ref "dim_stops") "stop_id"}}
    {{/in_touched_partitions}}
  union all
  select
    operating_day, transport_mode, stop_id, vehicle_id, route_id, is_in_service,
    located_count, latitude_sum_microdegrees, longitude_sum_microdegrees,
    null, null, null, null
  from {{ref "int_helsinki__vehicle_hours"}}
  where {{in_touched_partitions "operating_day"}}
),

stops as (
  select
    operating_day,
    transport_mode,
    stop_id,
    count(distinct vehicle_id) as vehicle_count,
    count(distinct route_id) as route_count,
    count(distinct vehicle_id) filter (where is_in_service) as vehicles_in_service,
    count(arrived_at_utc) filter (where is_in_service) as arrival_count,
    count(departed_at_utc) filter (where is_in_service) as departure_count,
    count(departure_delay_seconds) filter (where is_in_service) as departure_delay_count,
    cast(coalesce(sum(departure_delay_seconds) filter (where is_in_service), 0) as bigint) as departure_delay_sum_seconds,
    {{ratio "sum(latitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as latitude,
    {{ratio "sum(longitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as longitude,
    sum(count(first_event_at_utc)) over (partition by operating_day, transport_mode) > 0 as mode_has_stop_events,
    sum(count(first_event_at_utc)) over (partition by operating_day) > 0 as day_has_stop_events
  from sightings
  where stop_id is not null
  group by operating_day, transport_mode, stop_id
)

-- Metro and ferries send no stop events, so their counts and ranks are unknown. If no mode sent any, all stops can still
-- be ranked by their vehicles.
select
  s.operating_day,
  s.transport_mode,
  s.stop_id,
  v.stop_key,
  coalesce(v.stop_name, s.stop_id) as stop_name,
  coalesce(v.latitude, s.latitude) as latitude,
  coalesce(v.longitude, s.longitude) as longitude,
  case when s.vehicles_in_service > 0 and (s.mode_has_stop_events or not s.day_has_stop_events) then
    cast(rank() over (
      partition by s.operating_day, s.mode_has_stop_events
      order by s.departure_count desc, s.arrival_count desc, s.vehicles_in_service desc
    ) as integer)
  end as busy_rank,
  case when s.mode_has_stop_events then s.arrival_count end as arrival_count,
  case when s.mode_has_stop_events then s.departure_count end as departure_count,
  s.vehicle_count,
  s.route_count,
  case when s.mode_has_stop_events then s.departure_delay_count end as departure_delay_count,
  case when s.mode_has_stop_events then s.departure_delay_sum_seconds end as departure_delay_sum_seconds,
  {{ratio "s.departure_delay_sum_seconds" "s.departure_delay_count"}} as avg_departure_delay_seconds
from stops as s
left join {{ref "dim_stops"}} as v on {{helsinki_version_of "s" "v" "stop_id"}}
