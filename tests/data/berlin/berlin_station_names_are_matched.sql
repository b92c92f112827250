-- Files whose station is unknown. Their stops are kept without an EVA number: add the name to seeds/berlin/berlin_station_aliases.csv.
{{config severity="warn"}}

select found_in, file_slug, xml_name, closest_station_name, {{round_to "score" 2}} as score
from {{ref "berlin_station_matches"}}
where eva is null and found_in <> 'path'
