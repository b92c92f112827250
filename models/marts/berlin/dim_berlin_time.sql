-- One row per hour on Berlin's clocks, for every day from the first stop to the last. Each day has 24, also when the
-- clocks change.
{{config primary_key="hour_start"}}

with period as (
  select
    cast(least(min(scheduled_hour), min(changed_arrival_at), min(changed_departure_at)) as date) as first_day,
    cast(greatest(max(scheduled_hour), max(changed_arrival_at), max(changed_departure_at)) as date) as last_day
  from {{ref "fct_berlin_stops"}}
),

days as (
  select first_day + day_offset as service_date
  from (select first_day, {{series 0 (days_between "first_day" "last_day")}} as day_offset from period) as offsets
)

select
  cast(service_date as timestamp) + hour_of_day * interval '1' hour as hour_start,
  service_date,
  hour_of_day,
  {{iso_weekday "service_date"}} as iso_weekday,
  {{iso_weekday "service_date"}} >= 6 as is_weekend,
  hour_of_day in ({{literal (var "berlin_peak_hours")}}) as is_peak
from (select service_date, {{series 0 23}} as hour_of_day from days) as hours
