{{config severity="warn" description="These coordinates in berlin/station_data.json are 0,0 or out of range. They are read as null."}}

select eva, station_name, published_latitude, published_longitude
from {{ref "stg_berlin__stations"}}
where is_misplaced
