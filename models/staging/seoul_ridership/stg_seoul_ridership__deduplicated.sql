-- One row a month, line and station. The latest registration wins. Of its records, those that agree on every hour they
-- share are copies of one another, and each of their hours counts once; those that differ are summed.
{{config materialized="table"}}

{{#with (split (seoul_count_columns)) as |counts|}}
with records as (
  select * from {{ref "stg_seoul_ridership__records"}}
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
  select month_start, line_name, station_name, registered_on, record_count, {{seoul_count_columns}}
  from records
  inner join registrations using (month_start, line_name, station_name, registered_on)
  where registered_on = latest_registered_on
),

-- Nearly all records stand alone, so only the others pay for the comparison.
versions as (
  select
    *,
    row_number() over (
      partition by month_start, line_name, station_name
      order by {{seoul_hours_reported}} desc{{#each counts as |count|}}, {{count}} nulls last{{/each}}
    ) as version_number
  from (select distinct * from latest where record_count > 1) as distinct_records
),

-- A version keeps the hours that no fuller copy of it has. The comparison is false only where a shared hour differs.
contributions as (
  select
    own.month_start,
    own.line_name,
    own.station_name,
    own.registered_on,
    count(fuller.version_number) = 0 as is_original
    {{#each counts as |count|}}
    , case when count(fuller.{{count}}) = 0 then max(own.{{count}}) end as {{count}}
    {{/each}}
  from versions as own
  left join versions as fuller
    on fuller.month_start = own.month_start
    and fuller.line_name = own.line_name
    and fuller.station_name = own.station_name
    and fuller.version_number < own.version_number
    and coalesce({{#each counts as |count|}}{{#unless @first}} and {{/unless}}fuller.{{count}} = own.{{count}}{{/each}}, true)
  group by own.month_start, own.line_name, own.station_name, own.registered_on, own.version_number
),

deduplicated as (
  select month_start, line_name, station_name, registered_on, 1 as summed_records, {{seoul_count_columns}}
  from latest
  where record_count = 1

  union all

  select
    month_start,
    line_name,
    station_name,
    registered_on,
    cast(count(*) filter (where is_original) as integer)
    {{#each counts as |count|}}
    , cast(sum({{count}}) as integer)
    {{/each}}
  from contributions
  group by month_start, line_name, station_name, registered_on
)

select
  month_start,
  cast(cast(extract(year from month_start) * 100 + extract(month from month_start) as integer) as {{type "text"}}) as use_ym,
  line_name,
  station_name,
  registered_on,
  summed_records,
  {{seoul_hours_reported}} as hours_reported,
  {{seoul_count_columns}}
from deduplicated
{{/with}}
