-- One row per different record of a month, line and station, from the latest registration. Nearly every station has
-- one such version. If it has several, they are numbered, and the version with the most hours comes first.
{{config materialized="table"}}

with records as (
  select * from {{ref "stg_seoul_ridership__records"}} where not is_total
),

registrations as (
  select
    month_start,
    line_name,
    station_name,
    registered_on,
    count(*) as record_count,
    max(registered_on) over (partition by month_start, line_name, station_name) as latest_registered_on
  from records
  group by month_start, line_name, station_name, registered_on
),

latest as (
  select
    month_start,
    cast(cast(extract(year from month_start) * 100 + extract(month from month_start) as integer) as {{type "text"}}) as use_ym,
    line_name,
    station_name,
    registered_on,
    record_count,
    {{seoul_hours_reported}} as hours_reported,
    {{seoul_count_columns}}
  from records
  inner join registrations using (month_start, line_name, station_name, registered_on)
  where registered_on = latest_registered_on
)

-- Comparing 48 counts is slow, so a record that stands alone skips it.
select latest.*, 1 as version_count, 1 as version_number
from latest
where record_count = 1

union all

select
  versions.*,
  count(*) over (partition by month_start, line_name, station_name),
  row_number() over (
    partition by month_start, line_name, station_name
    order by hours_reported desc, {{seoul_count_columns suffix=" nulls last"}}
  )
from (select distinct * from latest where record_count > 1) as versions
