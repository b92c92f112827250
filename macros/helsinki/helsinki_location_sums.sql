{{! Aggregates from which to take the mean place of the events at a stop. }}
count(*) filter (where stop_id is not null and latitude + longitude is not null) as located_count
{{#each (list "latitude" "longitude") as |axis|}}
, cast(
  sum(cast({{round_to (concat axis " * 1000000")}} as bigint)) filter (where stop_id is not null and latitude + longitude is not null)
  as bigint
) as {{axis}}_sum_microdegrees
{{/each}}
