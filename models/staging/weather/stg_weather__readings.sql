-- One row per time in a file, in UTC, °C and millimetres. A value whose unit or offset is not known is null, and marked.
with records as (
  select
    *,
    coalesce(location_id, 0) as location_number,
    case when header like '%일시%' then 'kma' else 'open_meteo' end as publisher,
    -- Files that were joined end to end have several tables of locations. Each holds for the lines below it.
    count(utc_offset_seconds) over (partition by path, coalesce(location_id, 0) order by line_number) as reply_number
  from {{source "weather" "records"}}
),

located as (
  select
    *,
    case
      when publisher = 'kma' then 9 * 3600
      else coalesce(utc_offset_seconds, max(utc_offset_seconds) over reply)
    end as offset_seconds,
    coalesce(latitude, max(latitude) over reply) as location_latitude,
    coalesce(longitude, max(longitude) over reply) as location_longitude,
    coalesce(celsius, case when temperature_unit = '°C' then temperature end) as in_celsius,
    coalesce(fahrenheit, case when temperature_unit = '°F' then temperature end) as in_fahrenheit,
    coalesce(millimetres, case when precipitation_unit = 'mm' then precipitation end) as in_millimetres,
    coalesce(inches, case when precipitation_unit = 'inch' then precipitation end) as in_inches
  from records
  window reply as (partition by path, location_number, reply_number)
)

select
  place,
  path,
  line_number,
  header_line,
  publisher,
  location_number as location_id,
  location_latitude as latitude,
  location_longitude as longitude,
  coalesce(utc_time, local_time - offset_seconds * interval '1' second) as read_at_utc,
  case
    when temperature_flag is distinct from 1 then coalesce(in_celsius, {{round_to "(in_fahrenheit - 32) / 1.8" digits=2}})
  end as temperature_celsius,
  case
    when precipitation_flag is distinct from 1 then coalesce(in_millimetres, {{round_to "in_inches * 25.4" digits=4}})
  end as precipitation_mm,
  -- A download without the column says nothing about rain.
  publisher = 'kma' and millimetres is null and precipitation_flag is distinct from 1
    and {{regexp_contains "header" "(^|,) *강수량[ _-]*[(] *[mM][mM] *[)]"}} as is_blank_rain,
  (temperature is not null and coalesce(in_celsius, in_fahrenheit) is null)
    or (precipitation is not null and coalesce(in_millimetres, in_inches) is null) as has_unknown_unit
from located
where coalesce(utc_time, local_time) is not null
