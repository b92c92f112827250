{{! A relation that has `trip_date`, cut down to the days that an incremental build replaces. }}
{{args "relation"}}
{{#if is_incremental}}
(select * from {{relation}} as _whole where trip_date in ({{touched_partitions}}))
{{else}}
{{relation}}
{{/if}}
