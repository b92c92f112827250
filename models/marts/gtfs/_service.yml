# The views repeat the rows of the distinct days, so their keys are tested on those days alone.
models:
  - name: gtfs_route_service
    description: One row per feed, service day, route and direction, with its scheduled trips, span, hours, distance and headways.
    tests:
      - unique:
          columns: [feed_id, service_date, route_id, direction_id]
          where: service_date = same_as_date
    columns:
      - &feed_id
        name: feed_id
        data_type: text
        description: The name of the feed's folder.
      - &service_date
        name: service_date
        data_type: date
        description: The service day. Its trips may run past midnight.
      - &route_id
        name: route_id
        data_type: text
        description: The feed's id of the route.
      - &direction_id
        name: direction_id
        data_type: integer
        description: 0 or 1 for the two directions of the route; null if the feed has none.
      - &route_name
        name: route_name
        data_type: text
        description: The short name, or else the long name or the id.
      - &transport_mode
        name: transport_mode
        data_type: text
        description: The mode of the route, such as bus.
      - name: trip_count
        data_type: bigint
        description: Scheduled trips. A trip of frequencies.txt counts once for each departure.
      - name: first_departure_seconds
        data_type: integer
        description: When the first trip starts, in seconds into the service day.
      - name: last_departure_seconds
        data_type: integer
        description: When the last trip starts, in seconds into the service day.
      - name: last_arrival_seconds
        data_type: integer
        description: When the last trip ends, in seconds into the service day.
      - &service_seconds
        name: service_seconds
        data_type: bigint
        description: The sum of the trips' durations, in seconds. Time between trips is not counted.
      - name: distance_metres
        data_type: bigint
        description: The sum of the trips' lengths, in metres; null if the length of a trip is unknown.
      - name: peak_vehicles
        data_type: bigint
        description: The most trips under way at one moment. Vehicles that wait between trips are not counted.
      - name: headway_count
        data_type: bigint
        description: The number of gaps between trip starts from 07:00 to 19:00. Without a direction, starts are compared by first stop.
      - name: mean_headway_seconds
        data_type: double
        description: The mean of those gaps, in seconds; null if there is none.
      - name: min_headway_seconds
        data_type: integer
        description: The shortest of those gaps, in seconds.
      - name: max_headway_seconds
        data_type: integer
        description: The longest of those gaps, in seconds.
      - &version_date
        name: version_date
        data_type: date
        description: The version of the timetable.
      - &same_as_date
        name: same_as_date
        data_type: date
        description: The first day with the same version and services. Its rows have the same values.

  - name: gtfs_hourly_service
    description: One row per feed, service day, route, direction and hour in which trips start.
    tests:
      - unique:
          columns: [feed_id, service_date, route_id, direction_id, service_hour]
          where: service_date = same_as_date
    columns:
      - *feed_id
      - *service_date
      - *route_id
      - *direction_id
      - name: service_hour
        data_type: integer
        description: The hour of the service day. 25 is 01:00 on the next day.
      - *route_name
      - *transport_mode
      - name: trip_count
        data_type: bigint
        description: Trips that start in this hour.
      - *service_seconds
      - *version_date
      - *same_as_date

  - name: gtfs_stop_service
    description: One row per feed, service day and stop at which a trip calls.
    tests:
      - unique:
          columns: [feed_id, service_date, stop_id]
          where: service_date = same_as_date
    columns:
      - *feed_id
      - *service_date
      - &stop_id
        name: stop_id
        data_type: text
        description: The feed's id of the stop.
      - &stop_name
        name: stop_name
        data_type: text
        description: The stop's name, or else its id.
      - &latitude
        name: latitude
        data_type: double
        description: Latitude in degrees (WGS 84).
      - &longitude
        name: longitude
        data_type: double
        description: Longitude in degrees (WGS 84).
      - name: departure_count
        data_type: bigint
        description: Scheduled departures. A trip's last stop, or a stop without pickup, is no departure.
      - name: route_count
        data_type: bigint
        description: Routes that depart here.
      - name: first_departure_seconds
        data_type: integer
        description: The first departure, in seconds into the service day.
      - name: last_departure_seconds
        data_type: integer
        description: The last departure, in seconds into the service day.
      - name: mean_headway_seconds
        data_type: double
        description: The mean gap between departures of any route from 07:00 to 19:00, in seconds.
      - *version_date
      - *same_as_date

  - name: gtfs_segment_service
    description: One row per feed, service day and pair of stops that a trip serves one after the other.
    tests:
      - unique:
          columns: [feed_id, service_date, from_stop_id, to_stop_id]
          where: service_date = same_as_date
    columns:
      - *feed_id
      - *service_date
      - name: from_stop_id
        data_type: text
        description: The id of the first stop.
      - name: to_stop_id
        data_type: text
        description: The id of the next stop.
      - name: from_stop_name
        data_type: text
        description: The name of the first stop, or else its id.
      - name: to_stop_name
        data_type: text
        description: The name of the next stop, or else its id.
      - name: from_latitude
        data_type: double
        description: Latitude of the first stop, in degrees.
      - name: from_longitude
        data_type: double
        description: Longitude of the first stop, in degrees.
      - name: to_latitude
        data_type: double
        description: Latitude of the next stop, in degrees.
      - name: to_longitude
        data_type: double
        description: Longitude of the next stop, in degrees.
      - name: trip_count
        data_type: bigint
        description: Trips from the first stop to the next.
      - name: route_count
        data_type: bigint
        description: The routes of those trips.
      - *version_date
      - *same_as_date

  - name: gtfs_route_patterns
    description: One row per feed, version and pattern. A pattern is the trips of a route and direction with the same stops and shape.
    tests:
      - unique: { columns: [pattern_key] }
    columns:
      - &pattern_key
        name: pattern_key
        data_type: text
        description: A hash of the feed, version, route, direction, shape and stops.
      - *feed_id
      - *version_date
      - *route_id
      - *direction_id
      - name: shape_id
        data_type: text
        description: Its path in gtfs_shapes; null if it has none.
      - name: stop_count
        data_type: bigint
        description: Its stops. A stop that it visits twice counts twice.
      - name: first_stop_name
        data_type: text
        description: Where it starts.
      - name: last_stop_name
        data_type: text
        description: Where it ends.
      - name: distance_metres
        data_type: bigint
        description: Its length in metres, along its shape. Without a shape, along straight lines between its stops.
      - name: trip_count
        data_type: bigint
        description: Its trips in this version, of all services together.

  - name: gtfs_pattern_stops
    description: One row per pattern and stop, in the order of travel.
    tests:
      - unique: { columns: [pattern_key, stop_number] }
    columns:
      - *pattern_key
      - name: stop_number
        data_type: integer
        description: The stop's place in the pattern, from 1.
      - *feed_id
      - *version_date
      - *route_id
      - *direction_id
      - *stop_id
      - *stop_name
      - *latitude
      - *longitude
      - name: distance_metres
        data_type: bigint
        description: Metres from the first stop; null if it cannot follow the shape and a stop of the pattern has no coordinates.
      - name: is_along_shape
        data_type: boolean
        description: Whether that distance follows the shape. If not, it follows straight lines between the stops.

  - name: gtfs_shapes
    description: One row per feed, version, shape and point.
    tests:
      - unique: { columns: [feed_id, version_date, shape_id, point_number] }
    columns:
      - *feed_id
      - *version_date
      - name: shape_id
        data_type: text
        description: The feed's id of the path.
      - name: point_number
        data_type: integer
        description: The point's place in the path, from 1.
      - *latitude
      - *longitude
      - name: metres_from_previous
        data_type: double
        description: The distance from the point before, in metres; null for the first.
      - name: shape_dist_traveled
        data_type: double
        description: The distance from the start as the feed gives it, in the publisher's unit.
