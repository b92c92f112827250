{{! Selects the stored operating days on which a route or stop is affected by a change in GTFS. }}
{{args "dimension" "id"}}
{{#if is_incremental}}
select d.operating_day from {{this}} as d join {{changes dimension}} as v on {{helsinki_version_of "d" "v" id}}
{{/if}}
