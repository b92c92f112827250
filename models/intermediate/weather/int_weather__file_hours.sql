-- One row per hour that a file gives for its place. Of several locations in a file, one is used.
-- Open-Meteo's CSV gives quarter hours and the current weather under the same header as hours. Only their steps differ.
with readings as (
  select
    readings.*,
    chosen.place is not null as is_chosen_location,
    lag(readings.read_at_utc) over (
      partition by readings.path, readings.location_id, readings.header_line order by readings.read_at_utc
    ) as previous_at_utc
  from {{ref "stg_weather__readings"}} as readings
  left join {{ref "weather_locations"}} as chosen
    on chosen.place = readings.place and chosen.location_id = readings.location_id
  where readings.read_at_utc is not null
),

stepped as (
  select
    *,
    min(nullif({{seconds_between "previous_at_utc" "read_at_utc"}}, 0)) over (
      partition by path, location_id, header_line
    ) as step_seconds,
    dense_rank() over (partition by path order by is_chosen_location desc, location_id) as location_rank
  from readings
)

select
  place,
  path,
  line_number,
  publisher,
  location_id,
  is_chosen_location,
  latitude,
  longitude,
  read_at_utc as hour_utc,
  temperature_celsius,
  precipitation_mm,
  is_blank_rain
from stepped
where location_rank = 1
  and (temperature_celsius is not null or precipitation_mm is not null or is_blank_rain)
  and case
    when publisher = 'kma' then coalesce(step_seconds, 3600) >= 3600
    when header_line is null then coalesce(step_seconds, 3600) = 3600
    else step_seconds = 3600
  end
