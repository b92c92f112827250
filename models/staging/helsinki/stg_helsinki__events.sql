-- One row per message from a journey under way, repeats included. The vehicle comes from the topic, and the stop from
-- the payload.
{{config row_wise=true}}

with messages as (
  select
    *,
    abs(latitude) > 90 or abs(longitude) > 180 or (latitude = 0 and longitude = 0) as has_impossible_coordinates
  from {{source "helsinki" "events"}}
  -- A topic that comes as an object may leave out the journey type. Only journeys have a route.
  where temporal_type = 'ongoing' and (journey_type = 'journey' or (journey_type is null and route_id is not null))
)

select
  event_at as event_at_utc,
  cast(operator_id as {{type "text"}}) || '/' || cast(vehicle_number as {{type "text"}}) as vehicle_id,
  upper(event_type) as event_type,
  coalesce(transport_mode, 'unknown') as transport_mode,
  coalesce(oday, cast({{utc_to_local "event_at" (var "helsinki_time_zone")}} as date)) as operating_day,
  route_id,
  desi as route_label,
  case when dir in (1, 2) then dir - 1 end as direction_id,
  start_time as journey_start_time,
  stop_id,
  case when has_impossible_coordinates then null else latitude end as latitude,
  case when has_impossible_coordinates then null else longitude end as longitude,
  {{round_to "spd * 3.6e0" 3}} as speed_kmh,
  -dl as delay_seconds,
  ttarr as scheduled_arrival_utc,
  ttdep as scheduled_departure_utc,
  coalesce(desi <> {{literal (var "helsinki_not_in_service_label")}}, true) as is_in_service
from messages
