{{! Aggregates of the delay_seconds of the events that meet a condition. Early counts as off, and the limit as on time. }}
{{args prefix="" where="true"}}
count(delay_seconds) filter (where {{where}}) as {{prefix}}delay_count,
cast(coalesce(sum(delay_seconds) filter (where {{where}}), 0) as bigint) as {{prefix}}delay_sum_seconds
{{#each (var "helsinki_on_time_minutes") as |minutes|}}
, count(*) filter (where {{where}} and abs(delay_seconds) <= {{minutes}} * 60) as {{prefix}}on_time_{{minutes}}min_count
{{/each}}
