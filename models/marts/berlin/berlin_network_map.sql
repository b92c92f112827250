-- One row per directed pair of neighbouring stations, with both places. It is the grey network under the dashboard's map.
{{config materialized="view"}}

select
  edges.from_eva,
  edges.to_eva,
  origins.latitude as from_latitude,
  origins.longitude as from_longitude,
  targets.latitude as to_latitude,
  targets.longitude as to_longitude
from {{ref "berlin_network_edges"}} as edges
join {{ref "dim_berlin_stations"}} as origins on origins.eva = edges.from_eva
join {{ref "dim_berlin_stations"}} as targets on targets.eva = edges.to_eva
