-- One row per entry of the station list, which is a station on one line. It has the name that the marts use.
-- Coordinates outside Korea, such as 0,0 or a swapped pair, become null.

with checked as (
  select
    station_id,
    published_name,
    {{seoul_line_label "line_label"}} as line_label,
    latitude,
    longitude,
    latitude not between 33 and 39 or longitude not between 124 and 132 as is_misplaced
  from {{source "seoul_ridership" "stations"}}
),

named as (
  {{with_seoul_station_name relation="checked" name="published_name" line="line_label"}}
)

select
  station_id,
  station_name,
  line_label,
  case when not is_misplaced then latitude end as latitude,
  case when not is_misplaced then longitude end as longitude,
  latitude as published_latitude,
  longitude as published_longitude,
  is_misplaced
from named
