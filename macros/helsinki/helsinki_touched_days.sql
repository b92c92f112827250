{{! The operating days to rebuild: those with changed events, and those whose routes or stops have changed. }}
{{args "changed" "id"}}
select operating_day from {{changes (ref "int_helsinki__vehicle_hours")}} as h
union all
select d.operating_day from {{this}} as d join {{changed}} as v on {{helsinki_version_of "d" "v" id}}
