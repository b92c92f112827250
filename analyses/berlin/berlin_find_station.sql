-- A station's EVA number and coordinates by its name, in any case and with typos. A score of 1 is an exact match.

select stations.eva, station_name, latitude, longitude, {{round_to "score" 2}} as score
from ({{berlin_stations_named (param "name")}}) as found
join {{ref "dim_berlin_stations"}} as stations on stations.eva = found.eva
order by stations.eva
