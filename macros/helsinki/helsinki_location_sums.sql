{{! Aggregates from which to take the mean place of the events at a stop. }}
{{#with "filter (where stop_id is not null and latitude is not null and longitude is not null)" as |located|}}
count(*) {{located}} as located_count
{{#each (list "latitude" "longitude") as |axis|}}
, cast(sum(cast({{round_to (concat axis " * 1000000")}} as bigint)) {{located}} as bigint) as {{axis}}_sum_microdegrees
{{/each}}
{{/with}}
