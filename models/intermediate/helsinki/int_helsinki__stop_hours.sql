-- One row per hour, vehicle, route and stop, with the sums of its stop events.
{{config materialized="incremental" partition_by="hour_start_utc"}}

select
  hour_start_utc,
  operating_day,
  transport_mode,
  vehicle_id,
  route_id,
  route_label,
  stop_id,
  count(*) filter (where event_type = 'ARS') as arrival_count,
  count(*) filter (where event_type = 'DEP') as departure_count,
  count(delay_seconds) filter (where event_type = 'DEP') as departure_delay_count,
  cast(sum(delay_seconds) filter (where event_type = 'DEP') as bigint) as departure_delay_sum_seconds,
  count(*) filter (where event_type = 'DEP' and abs(delay_seconds) <= 60) as departure_on_time_1min_count,
  count(*) filter (where event_type = 'DEP' and abs(delay_seconds) <= 120) as departure_on_time_2min_count,
  count(*) filter (where event_type = 'DEP' and abs(delay_seconds) <= 180) as departure_on_time_3min_count,
  count(*) filter (where latitude is not null and longitude is not null) as located_count,
  {{helsinki_sum_microdegrees "latitude"}} as latitude_sum_microdegrees,
  {{helsinki_sum_microdegrees "longitude"}} as longitude_sum_microdegrees
from {{ref "fct_helsinki_stop_events"}}
where {{in_touched_partitions "hour_start_utc" (ref "fct_helsinki_stop_events")}}
group by hour_start_utc, operating_day, transport_mode, vehicle_id, route_id, route_label, stop_id
