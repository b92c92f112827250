-- One row a stop in a plan file. Several snapshots can hold the same stop.

select records.*, {{berlin_station_key "plan" "file_slug" "xml_name"}} as station_key
from {{berlin_without_copies (source "berlin" "plans")}}
