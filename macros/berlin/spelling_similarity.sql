{{!
  A select of `wanted`, `known` and `score` for the `spelling`s of two relations: the letter pairs that they share, over
  the pairs of the longer. Unlike an edit distance it needs no extension on Postgres, and is the same on every engine.
}}
{{args "wanted" "known"}}
select a.spelling as wanted, b.spelling as known, {{ratio "count(*)" "greatest(a.pairs, b.pairs)"}} as score
from ({{letter_pairs wanted}}) as a
join ({{letter_pairs known}}) as b on b.pair = a.pair
group by a.spelling, b.spelling, a.pairs, b.pairs
