-- One row per EVA number in station_data.json. Coordinates of 0,0 or out of range become null.

with checked as (
  select
    stations.*,
    (latitude = 0 and longitude = 0) or abs(latitude) > 90 or abs(longitude) > 180 as is_misplaced
  from {{source "berlin" "stations"}} as stations
)

select
  eva,
  station_number,
  station_name,
  station_category,
  is_main,
  case when not is_misplaced then latitude end as latitude,
  case when not is_misplaced then longitude end as longitude,
  latitude as published_latitude,
  longitude as published_longitude,
  is_misplaced
from checked
