{{! Selects the stored events whose route or stop key is no longer right, because GTFS has changed since. }}
{{args "dimension" "id" "key"}}
{{#if is_incremental}}
select e.event_at_utc, e.vehicle_id
from {{this}} as e
left join {{dimension}} as v on {{helsinki_version_of "e" "v" id}}
where e.{{id}} in (select {{id}} from {{changes dimension}} as c where feed_id = {{literal (var "helsinki_feed_id")}})
  and v.{{key}} is distinct from e.{{key}}
{{/if}}
