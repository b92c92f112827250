-- One row per directed pair of stations at which some train is planned to call one after the other. Buses make no edge,
-- and neither does a path through a station that station_data.json lacks.
{{config primary_key="from_eva, to_eva"}}

with names as (
  select xml_name, eva from {{ref "berlin_station_matches"}} where found_in = 'path' and eva is not null
),

edges as (
  select
    origins.eva as from_eva,
    targets.eva as to_eva,
    {{sorted_list "steps.line_name"}} as line_names,
    min(steps.trip_date) as first_trip_date,
    max(steps.trip_date) as last_trip_date
  from {{ref "int_berlin__path_steps"}} as steps
  join names as origins on origins.xml_name = steps.from_name
  join names as targets on targets.xml_name = steps.to_name
  where steps.is_rail and origins.eva <> targets.eva
  group by origins.eva, targets.eva
)

select
  edges.*,
  a.station_name as from_station_name,
  b.station_name as to_station_name,
  cast({{round_to (great_circle_metres "a.latitude" "a.longitude" "b.latitude" "b.longitude")}} as integer) as distance_metres
from edges
join {{ref "dim_berlin_stations"}} as a on a.eva = edges.from_eva
join {{ref "dim_berlin_stations"}} as b on b.eva = edges.to_eva
