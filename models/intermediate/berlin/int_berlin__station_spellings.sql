-- One row per station and spelling. A station has its normalized name ("hbf") and its name in full ("hauptbahnhof"),
-- because a typo can keep a word from being shortened.

with stations as (
  select * from {{ref "dim_berlin_stations"}}
)

select eva, {{berlin_name_key "station_name"}} as spelling from stations
union
select eva, {{regexp_replace_all (berlin_plain_name "station_name") "[^a-z0-9]"}} from stations
