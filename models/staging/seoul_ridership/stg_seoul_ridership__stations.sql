-- One row an entry of the station list: a station on one line, under its name in the marts.

with named as (
  {{with_seoul_station_name relation=(source "seoul_ridership" "stations") name="published_name" line="line_label"}}
)

select station_id, station_name, line_label, latitude, longitude
from named
