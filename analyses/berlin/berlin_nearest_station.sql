-- The station nearest to a coordinate in degrees, by great-circle distance.

with distances as (
  select
    eva,
    station_name,
    latitude,
    longitude,
    {{great_circle_metres "latitude" "longitude" (param "latitude" type="double") (param "longitude" type="double")}} as metres
  from {{ref "dim_berlin_stations"}}
  where latitude is not null and longitude is not null
)

select eva, station_name, latitude, longitude, cast({{round_to "metres"}} as integer) as distance_metres
from distances
order by metres, eva
limit 1
