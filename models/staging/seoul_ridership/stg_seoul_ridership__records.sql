-- One row a published record, repeats included, under the line and station names of the marts.

with named as (
  {{with_seoul_station_name relation=(source "seoul_ridership" "records") name="published_name" line="line_label"}}
)

select
  named.month_start,
  coalesce(labels.line_name, named.line_label) as line_name,
  named.station_name,
  named.registered_on,
  {{seoul_count_columns}},
  named._file as source_file
from named
left join {{ref "seoul_line_labels"}} as labels on labels.line_label = named.line_label
