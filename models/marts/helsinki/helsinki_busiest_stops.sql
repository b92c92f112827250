-- One row an operating day, mode and stop at which a vehicle was seen, ranked within the day. A stop that GTFS does not
-- know is named by its id and placed where vehicles stood on average.
{{config materialized="incremental" partition_by="operating_day" primary_key="operating_day, transport_mode, stop_id"}}

with days as (
  select
    operating_day,
    transport_mode,
    stop_id,
    count(distinct vehicle_id) as vehicle_count,
    count(distinct route_id) as route_count,
    {{helsinki_total "arrival_count"}},
    {{helsinki_total "departure_count"}},
    {{helsinki_total "departure_delay_count"}},
    {{helsinki_total "departure_delay_sum_seconds"}},
    {{ratio "sum(latitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as latitude,
    {{ratio "sum(longitude_sum_microdegrees)" "sum(located_count) * 1000000"}} as longitude
  from {{ref "int_helsinki__vehicle_hours"}}
  where stop_id is not null
  {{#if is_incremental}}
    and operating_day in (
      {{#touched_partitions}} {{helsinki_touched_days (changes (ref "dim_stops")) "stop_id"}} {{/touched_partitions}}
    )
  {{/if}}
  group by operating_day, transport_mode, stop_id
)

select
  d.operating_day,
  d.transport_mode,
  d.stop_id,
  s.stop_key,
  coalesce(s.stop_name, d.stop_id) as stop_name,
  coalesce(s.latitude, d.latitude) as latitude,
  coalesce(s.longitude, d.longitude) as longitude,
  cast(rank() over (
    partition by d.operating_day order by d.departure_count desc, d.arrival_count desc, d.vehicle_count desc
  ) as integer) as busy_rank,
  d.arrival_count,
  d.departure_count,
  d.vehicle_count,
  d.route_count,
  d.departure_delay_count,
  d.departure_delay_sum_seconds,
  {{ratio "d.departure_delay_sum_seconds" "d.departure_delay_count"}} as avg_departure_delay_seconds
from days as d
left join {{ref "dim_stops"}} as s on {{helsinki_version_of "d" "s" "stop_id"}}
