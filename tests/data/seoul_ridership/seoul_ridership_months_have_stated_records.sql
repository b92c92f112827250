-- The API states how many records a month has, and sends them in pages. A page that is saved twice adds no records. But
-- the publisher itself may list each record twice (March 2026), and then its stated number is twice as large.
{{config severity="warn" description="These months have fewer records than the API's list_total_count. Fetch the missing pages."}}

with stated as (
  select month_start, max(stated_records) as stated_records
  from {{source "seoul_ridership" "records"}}
  where stated_records is not null
  group by month_start
),

in_files as (
  select month_start, line_name, station_name, count(*) as copies
  from {{ref "stg_seoul_ridership__records"}}
  where month_start in (select month_start from stated)
  group by month_start, line_name, station_name, source_file
),

in_months as (
  select month_start, least(sum(records), count(*) * max(most_in_one_file)) as records
  from (
    select month_start, sum(copies) as records, max(copies) as most_in_one_file
    from in_files
    group by month_start, line_name, station_name
  ) as stations
  group by month_start
)

select month_start, cast(records as bigint) as records, stated_records
from in_months
join stated using (month_start)
where records < stated_records
