{{config severity="warn"}}
-- Give each location its own folder, or name the right one in the seed weather_locations.
select readings.place, readings.path as found_in, 'several locations; the lowest number is used' as problem
from {{ref "stg_weather__readings"}} as readings
left join {{ref "weather_locations"}} as chosen
  on chosen.place = readings.place and chosen.location_id = readings.location_id
group by readings.place, readings.path
having count(distinct readings.location_id) > 1 and count(chosen.place) = 0

union all

-- Two downloads for one city can come from neighbouring grid cells.
select place, 'different files' as found_in, 'several stations, or coordinates far apart' as problem
from {{ref "int_weather__file_hours"}}
group by place
having count(distinct case when publisher = 'kma' then location_id end) > 1
  or greatest(max(latitude) - min(latitude), max(longitude) - min(longitude)) > {{var "weather_same_place_degrees" 0.5}}
