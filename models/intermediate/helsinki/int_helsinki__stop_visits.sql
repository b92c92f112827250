-- One row per visit of a vehicle to a stop, with its arrival and its departure. A visit ends with DEP or with a long
-- silence, unless the next event has the same timetable time. So a loop route can visit a stop twice on one journey.
{{config materialized="incremental" partition_by="operating_day, vehicle_id, stop_id_or_blank"}}

with events as (
  select
    *,
    (
      lag(event_type) over at_stop = 'DEP'
      or event_at_utc > lag(event_at_utc) over at_stop + {{var "helsinki_visit_silence_minutes"}} * interval '1' minute
    ) and not coalesce(
      scheduled_departure_utc = lag(scheduled_departure_utc) over at_stop,
      scheduled_arrival_utc = lag(scheduled_arrival_utc) over at_stop,
      false
    ) as starts_next_visit,
    max(case when event_type = 'ARS' then event_at_utc end) over at_stop as last_stopped_at_utc,
    max(case when event_type = 'PAS' then event_at_utc end) over at_stop as last_passed_at_utc
  from {{ref "int_helsinki__visit_events"}}
  where {{in_touched_partitions "operating_day, vehicle_id, stop_id_or_blank" (ref "int_helsinki__visit_events")}}
  window at_stop as (
    partition by operating_day, vehicle_id, stop_id_or_blank, route_id, direction_id, journey_start_time
    order by event_at_utc, event_type = 'DEP', event_type
  )
),

-- returned_at_utc tells the visits apart. It is null in the first, and the time of its first event in each later one.
grouped as (
  select
    *,
    max(case when starts_next_visit then event_at_utc end) over (
      partition by operating_day, vehicle_id, stop_id_or_blank, route_id, direction_id, journey_start_time
      order by event_at_utc, event_type = 'DEP', event_type
    ) as returned_at_utc
  from events
),

-- A vehicle that passes a stop sends PAS and then DEP. That DEP is no departure, unless the vehicle stopped in between.
-- A PAS from an earlier visit says nothing about this one.
marked as (
  select
    *,
    event_type = 'DEP' and (
      last_passed_at_utc is null or last_passed_at_utc < last_stopped_at_utc or last_passed_at_utc < returned_at_utc
    ) as is_departure
  from grouped
)

select
  operating_day,
  vehicle_id,
  stop_id_or_blank,
  stop_id,
  route_id,
  direction_id,
  journey_start_time,
  min(event_at_utc) as first_event_at_utc,
  min({{byte_order "transport_mode"}}) as transport_mode,
  -- If the sign changes to or from 000 during the visit, the visit is in service and has the real number.
  max({{byte_order "route_label"}}) as route_label,
  bool_or(is_in_service) as is_in_service,
  coalesce(
    min(event_at_utc) filter (where event_type = 'ARS'),
    min(event_at_utc) filter (where event_type = 'ARR')
  ) as arrived_at_utc,
  max(event_at_utc) filter (where is_departure) as departed_at_utc,
  -- The vehicle's own delay lags behind, so it is used only where the timetable time is missing.
  coalesce(
    max({{seconds_between "scheduled_departure_utc" "event_at_utc"}}) filter (where is_departure),
    max(delay_seconds) filter (where is_departure)
  ) as departure_delay_seconds,
  count(*) filter (where latitude is not null and longitude is not null) as located_count,
  {{helsinki_sum_microdegrees "latitude"}} as latitude_sum_microdegrees,
  {{helsinki_sum_microdegrees "longitude"}} as longitude_sum_microdegrees
from marked
group by operating_day, vehicle_id, stop_id_or_blank, stop_id, route_id, direction_id, journey_start_time, returned_at_utc
