{{config severity="warn" description="These rows add up other rows. They are left out."}}

select source_file, coalesce(month_total, cast(month_start as {{type "text"}})) as month, line_label, published_name
from {{ref "stg_seoul_ridership__records"}}
where is_total
