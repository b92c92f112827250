{{! A select of each `spelling` in a relation with its distinct pairs of neighbouring letters, the two ends included, and their count. }}
{{args "relation"}}
select spelling, pair, count(*) over (partition by spelling) as pairs
from (
  select distinct spelling, substr('^' || spelling || '$', letter, 2) as pair
  from (select spelling, {{series 1 "length(spelling) + 1"}} as letter from {{relation}} as _texts) as _letters
) as _pairs
