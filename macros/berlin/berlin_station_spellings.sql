{{! A select of `eva` and `spelling`: each station's normalized name, and its name in full, where a typo may hide an abbreviation. }}
select eva, {{berlin_name_key "station_name"}} as spelling from {{ref "dim_berlin_stations"}}
union
select eva, {{regexp_replace_all (berlin_plain_name "station_name") "[^a-z0-9]"}} from {{ref "dim_berlin_stations"}}
