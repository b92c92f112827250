{{! Selects the service days that have sightings in the hours in which a model changed. }}
{{args "hourly" "sightings"}}
{{#if is_incremental}}
select s.feed_id, s.service_date
from {{sightings}} as s
join (select distinct feed_id, poll_hour from {{changes hourly}} as changed) as c on c.feed_id = s.feed_id and c.poll_hour = s.poll_hour
{{/if}}
