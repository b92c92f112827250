models:
  - name: dim_routes
    description: One row a route and period in which its short name, long name and type stayed the same.
    tests:
      - no_overlaps: { key: [feed_id, route_id] }
      - no_gaps: { key: [feed_id, route_id], rows: ref('stg_gtfs__routes') }
      - one_current_row: { key: [feed_id, route_id] }
    columns:
      - name: route_key
        data_type: text
        description: A hash of feed_id, route_id and valid_from, the same on every engine.
        tests: [not_null, unique]
      - &feed_id
        name: feed_id
        data_type: text
        description: The name of the feed's folder.
        tests: [not_null]
      - &route_id
        name: route_id
        data_type: text
        description: The feed's id of the route.
        tests: [not_null]
      - name: route_short_name
        data_type: text
        description: The number or short name that riders know.
      - name: route_long_name
        data_type: text
        description: The full name.
      - name: route_type
        data_type: integer
        description: The GTFS route type, basic or extended.
      - name: transport_mode
        data_type: text
        description: The mode of the route type, from the seed gtfs_route_types; unknown if it is not there.
        tests:
          - expression: { name: gtfs_route_type_is_unknown, expression: transport_mode <> 'unknown', severity: warn }
      - name: agency_id
        data_type: text
        description: The operator, as in the period's last version.
      - name: route_color
        data_type: text
        description: Six hex digits, as in the period's last version.
      - &valid_from
        name: valid_from
        data_type: date
        description: The date of the version that opened this row.
        tests: [not_null]
      - &valid_to
        name: valid_to
        data_type: date
        description: The date of the version that changed or dropped it, which is not included; null while current.
      - &is_current
        name: is_current
        data_type: boolean
        description: Whether the feed's latest version with this file has the row.
        tests: [not_null]

  - name: dim_stops
    description: One row a stop and period in which its name, code, coordinates and parent stayed the same.
    tests:
      - no_overlaps: { key: [feed_id, stop_id] }
      - no_gaps: { key: [feed_id, stop_id], rows: ref('stg_gtfs__stops') }
      - one_current_row: { key: [feed_id, stop_id] }
    columns:
      - name: stop_key
        data_type: text
        description: A hash of feed_id, stop_id and valid_from, the same on every engine.
        tests: [not_null, unique]
      - *feed_id
      - name: stop_id
        data_type: text
        description: The feed's id of the stop, station, entrance, node or boarding area.
        tests: [not_null]
      - name: stop_name
        data_type: text
        description: The name that riders know.
      - name: stop_code
        data_type: text
        description: The code on the sign.
      - name: latitude
        data_type: double
        description: Degrees (WGS 84).
      - name: longitude
        data_type: double
        description: Degrees (WGS 84).
      - name: parent_station
        data_type: text
        description: The stop_id of its station, or of a boarding area's platform.
      - name: location_type
        data_type: integer
        description: 0 stop, 1 station, 2 entrance, 3 node, 4 boarding area, as in the period's last version.
      - name: platform_code
        data_type: text
        description: The platform's number or letter, as in the period's last version.
      - name: zone_id
        data_type: text
        description: The fare zone, as in the period's last version.
      - *valid_from
      - *valid_to
      - *is_current

  - name: gtfs_changes
    description: One row a change that a version made to a route or stop.
    tests:
      - unique: { columns: [feed_id, changed_on, entity, entity_id, change_type] }
    columns:
      - *feed_id
      - name: changed_on
        data_type: date
        description: The version's date.
        tests: [not_null]
      - name: entity
        data_type: text
        description: route or stop.
      - name: entity_id
        data_type: text
        description: The route_id or stop_id.
        tests: [not_null]
      - name: change_type
        data_type: text
        description: added, removed, renamed, moved, type_changed, code_changed or parent_changed.
      - name: entity_name
        data_type: text
        description: Its name after the change, or its last if removed. A route's is its short and long name.
      - name: old_value
        data_type: text
        description: The name, type, code or parent before the change.
      - name: new_value
        data_type: text
        description: The name, type, code or parent after the change.
      - name: moved_metres
        data_type: double
        description: How far a stop moved, in metres to one decimal; null if it had or has no coordinates.
      - name: is_first_version
        data_type: boolean
        description: Whether this is the feed's first version of the file, which adds all that it lists.

  - name: gtfs_stop_hubs
    description: >-
      One row a served station, or served stop without one, in each feed's latest version that has stop times.
    tests:
      - unique: { columns: [feed_id, stop_id] }
    columns:
      - *feed_id
      - name: stop_id
        data_type: text
        description: The id of the station or lone stop.
        tests: [not_null]
      - name: version_date
        data_type: date
        description: The version whose stop times were read.
      - name: stop_key
        data_type: text
        description: Its row of dim_stops; null if stops.txt does not list it.
        tests:
          - not_null: { name: gtfs_served_stop_is_not_listed, severity: warn }
      - name: stop_name
        data_type: text
        description: Its name, or else one of its stops' names, or else its id.
      - name: latitude
        data_type: double
        description: Its latitude in degrees (WGS 84), or else the middle of its stops.
      - name: longitude
        data_type: double
        description: Its longitude in degrees (WGS 84), or else the middle of its stops.
      - name: route_count
        data_type: bigint
        description: Distinct routes that call there.
        tests: [{ accepted_range: { min: 1 } }]
      - name: stop_count
        data_type: bigint
        description: Its stops and platforms that are served.
      - name: mode_count
        data_type: bigint
        description: Distinct modes of those routes.
      - name: transport_modes
        data_type: text
        description: 'Those modes in alphabetical order, as in "bus, tram".'

  - name: gtfs_scheduled_trips
    description: One row a feed, service day and route that has trips on it.
    tests:
      - unique: { columns: [feed_id, service_date, route_id] }
    columns:
      - *feed_id
      - name: service_date
        data_type: date
        description: The service day, which runs past midnight.
        tests: [not_null]
      - *route_id
      - name: version_date
        data_type: date
        description: The version whose timetable was in force.
      - name: route_key
        data_type: text
        description: The row of dim_routes that was valid on the version's date; null if there is none.
        tests:
          - not_null: { name: gtfs_scheduled_route_is_not_listed, severity: warn }
      - name: route_name
        data_type: text
        description: The short name, or else the long name, or else the id.
      - name: transport_mode
        data_type: text
        description: The route's mode; unknown if routes.txt does not list it.
      - name: trip_count
        data_type: bigint
        description: Trips in both directions, with each repeat of a frequency-based trip.
      - name: trips_past_midnight
        data_type: bigint
        description: Those that leave their first stop at 24:00:00 or later.
      - name: first_departure_seconds
        data_type: integer
        description: The first departure, in seconds into the service day; null without stop times.
      - name: last_arrival_seconds
        data_type: integer
        description: The last arrival, in seconds into the service day; null without stop times.
      - name: first_departure_time
        data_type: text
        description: The first departure as HH:MM:SS.
      - name: last_arrival_time
        data_type: text
        description: The last arrival as HH:MM:SS, such as 25:10:00.
