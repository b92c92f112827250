{{! A range that holds the touched hours. It changes no result, but lets an engine skip the rest of a large table. }}
{{args "seconds" hours_before=0}}
{{#if is_incremental}}
{{seconds}} >= (select min(poll_hour) - {{hours_before}} * 3600 from ({{touched_partitions}}) as touched)
and {{seconds}} < (select max(poll_hour) + 3600 from ({{touched_partitions}}) as touched)
{{else}}
true
{{/if}}
