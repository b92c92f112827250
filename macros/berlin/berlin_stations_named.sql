{{! A select of `eva` and `score` for the station that a typed name fits best, or for several that fit equally well. }}
{{args "name"}}
with typed as (
  select {{berlin_name_key name}} as spelling
),

own_spellings as (
  select * from {{ref "int_berlin__station_spellings"}}
),

spellings as (
  select eva, spelling from own_spellings
  union
  select eva, spelling
  from (select eva, {{berlin_name_key "xml_name"}} as spelling from {{ref "berlin_station_matches"}}) as in_xml
  where eva is not null and not exists (select 1 from own_spellings as own where own.spelling = in_xml.spelling)
),

scores as (
  select
    spellings.eva,
    -- Part of a name ("zoo") is a fair match, however long the rest.
    max(case when length(wanted) >= 3 and position(wanted in known) > 0 then (1 + score) / 2 else score end) as score
  from ({{spelling_similarity "typed" "spellings"}}) as similarity
  join spellings on spellings.spelling = similarity.known
  group by spellings.eva
)

select eva, score
from scores
where score = (select max(score) from scores) and score >= {{var "berlin_search_similarity"}}
