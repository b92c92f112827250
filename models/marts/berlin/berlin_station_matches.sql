-- One row per way in which the XML names a station. The first method that points to exactly one station decides. A name on
-- a path is never matched by similarity, as paths run far beyond Berlin ("Ahrensfelde Nord" is not "Ahrensfelde").
{{config primary_key="station_key"}}

with stations as (
  select
    eva,
    station_number,
    station_name,
    {{regexp_replace_all "lower(station_name)" "[^a-z0-9-]" "_"}} as file_slug
  from {{ref "dim_berlin_stations"}}
),

numbers as (
  select listed.eva as any_eva, stations.eva
  from {{ref "stg_berlin__stations"}} as listed
  join stations on stations.station_number = listed.station_number
),

spellings as (
  select * from {{ref "int_berlin__station_spellings"}}
),

names as (
  select seen.*, {{berlin_name_key "xml_name"}} as spelling
  from (
    select distinct station_key, found_in, file_slug, xml_name, stated_eva from {{ref "int_berlin__station_names"}}
  ) as seen
),

similarities as (
  select wanted as spelling, spellings.eva, max(score) as score
  from ({{spelling_similarity "(select spelling from names where found_in <> 'path')" "spellings"}}) as pairs
  join spellings on spellings.spelling = pairs.known
  group by wanted, spellings.eva
),

closest as (
  select names.station_key, ranked.eva, ranked.score, ranked.score - coalesce(ranked.next_score, 0) as margin
  from (
    select similarities.*, row_number() over best as place, lead(score) over best as next_score
    from similarities
    window best as (partition by spelling order by score desc, eva)
  ) as ranked
  join names on names.spelling = ranked.spelling
  where ranked.place = 1 and names.found_in <> 'path'
),

candidates as (
  select station_key, 1 as priority, 'eva' as method, eva from names join numbers on any_eva = stated_eva
  union all
  select station_key, 2, 'file_name', eva from names join stations on stations.file_slug = names.file_slug
  union all
  select station_key, 3, 'alias', numbers.eva
  from names
  join {{ref "berlin_station_aliases"}} as aliases on {{berlin_name_key "aliases.alias"}} = names.spelling
  join numbers on numbers.any_eva = aliases.eva
  union all
  select station_key, 4, 'normalized_name', eva from names join spellings on spellings.spelling = names.spelling
  union all
  -- The slack keeps a margin of exactly 0.9 - 0.8 from failing on its last binary digit.
  select station_key, 5, 'similarity', eva
  from closest
  where score >= {{var "berlin_match_similarity"}} and margin + 1e-9 >= {{var "berlin_match_margin"}}
),

direct as (
  select station_key, method, min(eva) as eva, row_number() over (partition by station_key order by priority) as place
  from candidates
  group by station_key, priority, method
  having count(distinct candidates.eva) = 1
),

file_spellings as (
  select names.spelling, min(direct.eva) as eva
  from names
  join direct on direct.station_key = names.station_key and direct.place = 1
  where names.found_in <> 'path'
  group by names.spelling
  having count(distinct direct.eva) = 1
),

matches as (
  select
    names.*,
    coalesce(direct.eva, file_spellings.eva) as eva,
    coalesce(direct.method, case when file_spellings.eva is null then 'unmatched' else 'same_as_file' end) as method
  from names
  left join direct on direct.station_key = names.station_key and direct.place = 1
  left join file_spellings on file_spellings.spelling = names.spelling and names.found_in = 'path'
)

select
  matches.station_key,
  matches.found_in,
  matches.file_slug,
  matches.xml_name,
  matches.stated_eva,
  matches.eva,
  stations.station_name,
  matches.method,
  case when matches.method in ('similarity', 'unmatched') then closest.score else 1 end as score,
  nearest.station_name as closest_station_name
from matches
left join stations on stations.eva = matches.eva
left join closest on closest.station_key = matches.station_key
left join stations as nearest on nearest.eva = closest.eva and matches.eva is null
