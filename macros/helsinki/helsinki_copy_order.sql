{{!
  The `order by` list that chooses among copies of one message. Known values come first. It names every value that
  stg_helsinki__events takes from a message, so the same copy is kept whatever order the files load in.
}}
delay_seconds nulls last,
speed_kmh nulls last,
latitude nulls last,
longitude nulls last,
operating_day,
direction_id nulls last,
scheduled_arrival_utc nulls last,
scheduled_departure_utc nulls last,
{{byte_order "stop_id"}} nulls last,
{{byte_order "route_id"}} nulls last,
{{byte_order "route_label"}} nulls last,
{{byte_order "journey_start_time"}} nulls last,
{{byte_order "transport_mode"}}
