-- One row per feed and day with trips. same_as_date is the first day with the same version and the same services.
-- Service is computed only for those days.
with days as (
  select feed_id, version_date, service_date, md5({{sorted_list "concat(length(service_id), ':', service_id)"}}) as services
  from {{ref "int_gtfs__service_days"}}
  group by feed_id, version_date, service_date
)

select feed_id, version_date, service_date, min(service_date) over (partition by feed_id, version_date, services) as same_as_date
from days
