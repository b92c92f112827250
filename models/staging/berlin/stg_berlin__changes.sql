-- One row a stop in a change file. A null says that the attribute did not change.

select
  records.*,
  {{berlin_station_key "change" "file_slug" "xml_name" "stated_eva"}} as station_key,
  split_part(arrival_path, '|', -1) as previous_name,
  split_part(departure_path, '|', 1) as next_name
from {{berlin_without_copies (source "berlin" "changes")}}
