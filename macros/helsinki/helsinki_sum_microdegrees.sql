{{! The sum of a coordinate in millionths of a degree, over the rows that have both coordinates. }}
{{args "degrees"}}
cast(sum(cast({{round_to (concat degrees " * 1000000")}} as bigint))
  filter (where latitude is not null and longitude is not null) as bigint)
