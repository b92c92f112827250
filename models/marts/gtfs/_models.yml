models:
  - name: dim_routes
    description: One row per route and period in which its short name, long name and type stayed the same.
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
        description: The name of the feed's folder. If one version holds several feeds, each is named like septa/google_bus.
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
    description: One row per stop and period in which its name, code, coordinates and parent stayed the same.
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
        description: Degrees (WGS 84). Null if the feed gives 0,0 or a value out of range.
      - name: longitude
        data_type: double
        description: Degrees (WGS 84). Null if the feed gives 0,0 or a value out of range.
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
    description: One row per change that a version made to a route or stop.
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
      One row per served station, or served stop without one, in each feed's latest version that has stop times.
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
    description: One row per feed, service day and route that has trips on it.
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
        description: The last arrival, in seconds into the service day; null if no trip has a usable arrival time.
      - name: first_departure_time
        data_type: text
        description: The first departure as HH:MM:SS.
      - name: last_arrival_time
        data_type: text
        description: The last arrival as HH:MM:SS, such as 25:10:00.

  - name: gtfs_feed_versions
    description: One row per feed and version, with the source of its date and the days on which it is the timetable.
    tests:
      - unique: { columns: [feed_id, version_date] }
    columns:
      - *feed_id
      - name: version_date
        data_type: date
        description: The version's date.
        tests: [not_null]
      - name: date_source
        data_type: text
        description: Where the date comes from. It is name (of the folder or zip), feed_info or calendar.
        tests: [{ accepted_values: { values: [name, feed_info, calendar] } }]
      - name: folder
        data_type: text
        description: The folder or zip that holds its files, as a path below the data folder.
      - name: feed_start_date
        data_type: date
        description: The first day according to feed_info.txt; null if it gives none.
      - name: feed_end_date
        data_type: date
        description: The last day according to feed_info.txt; null if it gives none.
      - name: first_service_date
        data_type: date
        description: The first day that gtfs_scheduled_trips takes from this version; null if there is none.
      - name: last_service_date
        data_type: date
        description: The last day that gtfs_scheduled_trips takes from this version; null if there is none.
      - name: service_day_count
        data_type: bigint
        description: The number of days that gtfs_scheduled_trips takes from this version.
      - name: agency_names
        data_type: text
        description: The operators in agency.txt, with commas between them.
      - name: time_zone
        data_type: text
        description: The time zone in agency.txt, such as Europe/Berlin.

  - name: gtfs_feed_findings
    description: One row per feed, version and rule that the version breaks. It shows what was mended or left out.
    tests:
      - unique: { columns: [feed_id, version_date, rule] }
      # One warning per rule, except version_has_no_timetable. With severity: error, a finding stops the run.
      - gtfs_finding: { name: gtfs_version_has_no_date, rule: version_has_no_date, severity: warn }
      - gtfs_finding: { name: gtfs_version_was_replaced, rule: version_was_replaced, severity: warn }
      - gtfs_finding: { name: gtfs_copy_is_left_out, rule: copy_is_left_out, severity: warn }
      - gtfs_finding: { name: gtfs_version_holds_several_feeds, rule: version_holds_several_feeds, severity: warn }
      - gtfs_finding: { name: gtfs_version_gives_no_days, rule: version_gives_no_days, severity: warn }
      - gtfs_finding: { name: gtfs_file_lists_nothing, rule: file_lists_nothing, severity: warn }
      - gtfs_finding: { name: gtfs_line_has_a_fault, rule: line_has_a_fault, severity: warn }
      - gtfs_finding:
          { name: gtfs_id_repeats_with_different_values, rule: id_repeats_with_different_values, severity: warn }
      - gtfs_finding: { name: gtfs_stop_has_bad_coordinates, rule: stop_has_bad_coordinates, severity: warn }
      - gtfs_finding: { name: gtfs_route_type_is_unknown, rule: route_type_is_unknown, severity: warn }
      - gtfs_finding: { name: gtfs_scheduled_route_is_not_listed, rule: scheduled_route_is_not_listed, severity: warn }
      - gtfs_finding: { name: gtfs_served_stop_is_not_listed, rule: served_stop_is_not_listed, severity: warn }
      - gtfs_finding: { name: gtfs_day_is_outside_feed_dates, rule: day_is_outside_feed_dates, severity: warn }
      - gtfs_finding: { name: gtfs_feed_dates_include_no_service, rule: feed_dates_include_no_service, severity: warn }
      - gtfs_finding: { name: gtfs_date_is_added_and_removed, rule: date_is_added_and_removed, severity: warn }
      - gtfs_finding: { name: gtfs_trip_has_no_calendar, rule: trip_has_no_calendar, severity: warn }
      - gtfs_finding: { name: gtfs_trip_has_no_stop_times, rule: trip_has_no_stop_times, severity: warn }
      - gtfs_finding: { name: gtfs_trip_wraps_at_midnight, rule: trip_wraps_at_midnight, severity: warn }
      - gtfs_finding: { name: gtfs_trip_goes_back_in_time, rule: trip_goes_back_in_time, severity: warn }
      - gtfs_finding:
          { name: gtfs_frequency_ends_before_it_starts, rule: frequency_ends_before_it_starts, severity: warn }
      - gtfs_finding: { name: gtfs_frequencies_overlap, rule: frequencies_overlap, severity: warn }
    columns:
      - *feed_id
      - name: version_date
        data_type: date
        description: The version's date; null for a version that has no date.
      - name: rule
        data_type: text
        description: What was found, such as trip_has_no_stop_times. The GTFS page of the manual explains each rule.
        tests: [not_null]
      - name: finding_count
        data_type: bigint
        description: How many lines, stops, trips, days or files break the rule.
        tests: [{ accepted_range: { min: 1 } }]
      - name: example
        data_type: text
        description: One of them.
        tests: [not_null]
