{{! A hash of all that a poll says to name a trip. It joins a trip's update with its stops and its positions. }}
{{surrogate_key (list "trip_id" "route_id" "direction_id" "start_date" "start_time" "is_copy" "copy_trip_id" "reporter_id")}}
