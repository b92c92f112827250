-- One row per place and UTC hour that has delays, with the weather of that hour. Each city measures delay in its own way,
-- so compare the hours of one place, and not the places.
{{config primary_key="place, hour_start_utc, measure"}}

with berlin as (
  select hour_start, sum(passenger_departures) as departures, sum(passenger_departure_delay_minutes) as delay_minutes
  from {{ref "berlin_delays_hourly"}}
  where has_change_file
  group by hour_start
),

delays as (
  select feed_id as place, hour_utc as hour_start_utc, 'stop visit' as measure,
    timed_visits as delay_count, cast(delay_seconds_sum as {{type "double"}}) as delay_seconds
  from {{ref "int_gtfs_realtime__feed_hours"}}
  union all
  select 'berlin', {{local_to_utc "hour_start" "Europe/Berlin"}}, 'departure', departures, delay_minutes * 60
  from berlin
  union all
  select 'helsinki', hour_start_utc, 'position', delay_count, delay_sum_seconds
  from {{ref "helsinki_fleet_hours"}}
  union all
  -- Korea is always 9 hours ahead of UTC.
  select 'seoul', cast(received_date as timestamp) + (hour_of_day - 9) * interval '1' hour, 'prediction', sample_count, total_delay_seconds
  from {{ref "seoul_segment_delays"}}
),

hours as (
  select
    place,
    hour_start_utc,
    measure,
    cast(sum(delay_count) as bigint) as delay_count,
    {{round_to "sum(delay_seconds)" 3}} as delay_seconds_sum
  from delays
  group by place, hour_start_utc, measure
  having sum(delay_count) > 0
)

-- A row of the weather is named after the end of its hour.
select
  h.*,
  {{ratio "h.delay_seconds_sum" "h.delay_count"}} as mean_delay_seconds,
  w.temperature_celsius,
  w.precipitation_mm_per_hour as precipitation_mm,
  w.precipitation_mm_per_hour >= {{var "weather_wet_mm"}} as is_wet
from hours as h
left join {{ref "fct_weather_hours"}} as w
  on w.place = h.place and cast(date_trunc('hour', w.hour_utc) as timestamp) = h.hour_start_utc + interval '1' hour
