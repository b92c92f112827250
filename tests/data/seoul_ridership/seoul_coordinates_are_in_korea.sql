{{config severity="warn" description="These coordinates in seoul/stations/ lie outside Korea. They are read as null."}}

select station_name, line_label, published_latitude, published_longitude
from {{ref "stg_seoul_ridership__stations"}}
where is_misplaced
