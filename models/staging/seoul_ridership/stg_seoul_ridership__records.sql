-- One row per published record, repeats included. Lines and stations have the names that the marts use. A row that
-- adds up other rows (합계, 소계) is marked as a total.

with labelled as (
  select
    month_start,
    {{seoul_line_label "line_label"}} as line_label,
    published_name,
    registered_on,
    month_total is not null or {{names_a_total "line_label"}} or {{names_a_total "published_name"}} as is_total,
    month_total,
    {{seoul_count_columns}},
    _file as source_file
  from {{source "seoul_ridership" "records"}}
),

named as (
  {{with_seoul_station_name relation="labelled" name="published_name" line="line_label"}}
)

select named.*, coalesce(labels.line_name, named.line_label) as line_name
from named
left join {{ref "seoul_line_labels"}} as labels on labels.line_label = named.line_label
