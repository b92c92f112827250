{{! A condition on `trip_date` that also declares the days which an incremental build replaces: those on which `parent` changed. }}
{{args "parent"}}
{{#if is_incremental}}
trip_date in ({{#touched_partitions}} select trip_date from {{changes parent}} as _changed {{/touched_partitions}})
{{else}}
true
{{/if}}
