-- One row per feed, distinct day and service that runs on it.
select s.feed_id, s.version_date, d.same_as_date, s.service_id
from {{ref "int_gtfs__service_days"}} as s
join {{ref "int_gtfs__distinct_days"}} as d on d.feed_id = s.feed_id and d.service_date = s.service_date
where d.service_date = d.same_as_date
