models:
  - name: gtfs_usual_days
    description: One row per feed, with the day that the Service dashboard shows. It has the commonest weekday timetable of the newest version.
    tests:
      - unique: { columns: [feed_id] }
    columns:
      - name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - name: version_date
        data_type: date
        description: The date of the newest version that gives days.
      - name: service_date
        data_type: date
        description: The first weekday with this timetable, or else the first day.
      - name: day_count
        data_type: bigint
        description: The number of days in the version that have this timetable.

  - name: gtfs_usual_routes
    description: One row per feed, route and direction, on the feed's usual day.
    tests:
      - unique: { columns: [feed_id, route_id, direction_id] }
    columns:
      - name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - name: route_id
        data_type: text
        description: The id of the route.
      - name: direction_id
        data_type: integer
        description: 0 or 1 for the two directions; null if the feed has none.
      - name: route_name
        data_type: text
        description: The short name, or else the long name or the id.
      - name: transport_mode
        data_type: text
        description: Such as bus or tram.
      - name: trip_count
        data_type: bigint
        description: The number of trips.
      - name: first_departure_seconds
        data_type: integer
        description: When the first trip starts, in seconds of the service day.
      - name: last_arrival_seconds
        data_type: integer
        description: When the last trip ends, in seconds of the service day.
      - name: service_seconds
        data_type: bigint
        description: The sum of the trips' durations, in seconds.
      - name: headway_count
        data_type: bigint
        description: The number of gaps between starts in the daytime.
      - name: headway_seconds_sum
        data_type: bigint
        description: The sum of those gaps, in seconds; null without one.
      - name: max_headway_seconds
        data_type: integer
        description: The longest of them, in seconds.

  - name: gtfs_usual_hours
    description: One row per feed, route, direction and hour, on the feed's usual day.
    tests:
      - unique: { columns: [feed_id, route_id, direction_id, service_hour] }
    columns:
      - name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - name: route_id
        data_type: text
        description: The id of the route.
      - name: direction_id
        data_type: integer
        description: 0 or 1 for the two directions; null if the feed has none.
      - name: service_hour
        data_type: integer
        description: The hour of the service day. It can be 24 or more.
      - name: route_name
        data_type: text
        description: The short name, or else the long name or the id.
      - name: transport_mode
        data_type: text
        description: Such as bus or tram.
      - name: trip_count
        data_type: bigint
        description: The number of trips that start in the hour.

  - name: gtfs_usual_segments
    description: One row per feed and pair of adjacent stops, on the feed's usual day.
    tests:
      - unique: { columns: [feed_id, from_stop_id, to_stop_id] }
    columns:
      - name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - name: from_stop_id
        data_type: text
        description: The stop that trips leave.
      - name: to_stop_id
        data_type: text
        description: The stop that they reach next.
      - name: segment
        data_type: text
        description: Both stops' names as one label.
      - name: from_latitude
        data_type: double
        description: The latitude of the first stop, in degrees; null if unknown.
      - name: from_longitude
        data_type: double
        description: The longitude of the first stop, in degrees; null if unknown.
      - name: to_latitude
        data_type: double
        description: The latitude of the second stop, in degrees; null if unknown.
      - name: to_longitude
        data_type: double
        description: The longitude of the second stop, in degrees; null if unknown.
      - name: trip_count
        data_type: bigint
        description: The number of trips, of all routes.
