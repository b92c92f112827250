{{config severity="warn"}}
-- Files with only days or quarter hours, with other variables, or with a unit in the header that is not known.
with files as (
  select distinct path from {{source "weather" "records"}}
),

given as (
  select
    path,
    bool_or(temperature_celsius is not null) as has_temperature,
    bool_or(precipitation_mm is not null or is_blank_rain) as has_precipitation
  from {{ref "int_weather__file_hours"}}
  group by path
)

select
  files.path,
  case
    when given.path is null then 'no hourly temperature or precipitation'
    when given.has_temperature then 'no hourly precipitation in mm or inch'
    else 'no hourly temperature in °C or °F'
  end as problem
from files
left join given on given.path = files.path
where given.path is null or not (given.has_temperature and given.has_precipitation)
