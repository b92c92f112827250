-- One row per place and hour. The hour ends at hour_utc. From November to March, KMA gives one total for three hours.
with ranked as (
  select
    *,
    -- Downloads in UTC and in a zone such as India's are half an hour apart, and must not both count.
    row_number() over (
      partition by place, date_trunc('hour', hour_utc)
      order by
        is_chosen_location desc,
        publisher = 'kma' desc,
        precipitation_mm is not null or is_blank_rain desc,
        temperature_celsius is not null desc,
        {{byte_order "path"}} desc,
        line_number desc,
        hour_utc,
        precipitation_mm nulls last,
        temperature_celsius nulls last
    ) as copy_number
  from {{ref "int_weather__file_hours"}}
),

hours as (
  select
    *,
    coalesce(precipitation_mm, case when is_blank_rain then 0 end) as amount_mm,
    -- Korea is 9 hours ahead, so the hour starts 8 hours after hour_utc on its clock, and every third hour is one in UTC too.
    publisher = 'kma' and extract(month from hour_utc + interval '8' hour) in (11, 12, 1, 2, 3) as is_kma_winter,
    {{floor_timestamp "hour_utc + interval '2' hour" 10800}} as third_hour_utc
  from ranked
  where copy_number = 1
),

totals as (
  select
    *,
    -- A station that gives a value between the third hours is reporting hourly.
    is_kma_winter
      and count(case when hour_utc < third_hour_utc then precipitation_mm end) over three_hours = 0 as is_in_total,
    max(case when hour_utc = third_hour_utc then amount_mm end) over three_hours as total_mm
  from hours
  window three_hours as (partition by place, publisher, location_id, third_hour_utc)
)

select
  place,
  hour_utc,
  greatest(hour_utc - interval '1' hour, lag(hour_utc) over (partition by place order by hour_utc)) as starts_at_utc,
  temperature_celsius,
  case when not is_in_total or hour_utc = third_hour_utc then amount_mm end as precipitation_mm,
  case
    when amount_mm is null then null
    when not is_in_total then 1
    when hour_utc = third_hour_utc then 3
  end as precipitation_hours,
  case when is_in_total then {{round_to "total_mm / 3" digits=4}} else amount_mm end as precipitation_mm_per_hour,
  publisher,
  case when publisher = 'kma' then nullif(location_id, 0) end as station_id,
  latitude,
  longitude,
  path as source_file
from totals
