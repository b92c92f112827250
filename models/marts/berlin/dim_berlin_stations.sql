-- One row per station. A station with several EVA numbers goes by its main one.
{{config primary_key="eva"}}

with numbers as (
  select
    stations.*,
    row_number() over (partition by station_number order by is_main desc nulls last, eva) as preference,
    first_value(latitude) over located as best_latitude,
    first_value(longitude) over located as best_longitude
  from {{ref "stg_berlin__stations"}} as stations
  window located as (partition by station_number order by latitude is null, is_main desc nulls last, eva)
)

select eva, station_name, best_latitude as latitude, best_longitude as longitude, station_number, station_category
from numbers
where preference = 1
