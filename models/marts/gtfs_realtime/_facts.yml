models:
  - name: fct_realtime_polls
    description: One row per feed and poll. Files with the same timestamp count once.
    tests:
      - unique: { columns: [feed_id, polled_at_utc] }
    columns:
      - &feed_id
        name: feed_id
        data_type: text
        description: The name of the feed's folder.
        tests: [not_null]
      - name: polled_at_utc
        data_type: timestamp
        description: The timestamp in the poll's header, rounded down to a second.
      - name: seconds_since_previous
        data_type: bigint
        description: Seconds since the feed's poll before; null for the first.

  - name: fct_trips_performed
    description: One row per trip and service day. It has the trips that a poll named, and the scheduled ones that were due and never appeared.
    tests:
      - unique: { columns: [feed_id, service_date, trip_key] }
    columns:
      - &trip_key
        name: trip_key
        data_type: text
        description: A hash that names one trip on one service day.
        tests: [not_null]
      - *feed_id
      - &service_date
        name: service_date
        data_type: date
        description: The service day. Its trips may run past midnight.
        tests: [not_null]
      - &trip_id
        name: trip_id
        data_type: text
        description: The trip's id in the polls, or else in the timetable; null if it has none.
      - &route_id
        name: route_id
        data_type: text
        description: The id of the route; null if a trip has no match and its update names none.
      - &route_name
        name: route_name
        data_type: text
        description: The short name, or else the long name or the id.
      - &direction_id
        name: direction_id
        data_type: integer
        description: 0 or 1 for the two directions of the route; null if unknown.
      - name: start_seconds
        data_type: integer
        description: When the trip is to start, in seconds into the service day; null if unknown.
      - name: vehicle_id
        data_type: text
        description: The last vehicle that was named for it.
      - &match_method
        name: match_method
        data_type: text
        description: How the trip was found in the timetable. It is trip_id, start_time or none, and null for a trip that was not seen.
      - name: schedule_relationship
        data_type: text
        description: Its last state. It is scheduled, added, duplicated, unscheduled, cancelled or not_seen.
        tests: [not_null]
      - name: scheduled_trip_id
        data_type: text
        description: The trip of the timetable that gives its stop times; null without a match.
      - name: scheduled_start_seconds
        data_type: integer
        description: That trip's start, in seconds into the service day. A copy or a frequency trip may start at another time.
      - name: scheduled_start_utc
        data_type: timestamp
        description: When it was to leave its first stop; null without a match.
      - name: scheduled_end_utc
        data_type: timestamp
        description: When it was to reach its last stop; null without a match.
      - name: first_seen_utc
        data_type: timestamp
        description: The first poll that named it.
      - name: last_seen_utc
        data_type: timestamp
        description: The last poll that named it.
      - name: has_trip_updates
        data_type: boolean
        description: Whether a trip update named it. If not, its visits come from positions.
      - name: is_copy
        data_type: boolean
        description: Whether it is a DUPLICATED copy of a scheduled trip.
      - name: is_twin
        data_type: boolean
        description: Whether it has the route and start of a trip that another update names by id. It gives no headways.

  - name: fct_stop_visits
    description: One row per trip and stop, for the trips that a poll named. Where nothing was observed, the measures are null.
    tests:
      - unique: { columns: [feed_id, service_date, trip_key, stop_id, stop_sequence, stop_number] }
    columns:
      - *feed_id
      - *service_date
      - *trip_key
      - name: stop_id
        data_type: text
        description: The feed's id of the stop.
      - name: stop_sequence
        data_type: bigint
        description: The stop's number in stop_times.txt, or else in the poll.
      - name: stop_number
        data_type: integer
        description: The stop's place in the scheduled trip, from 1; null if the timetable does not have this visit.
      - name: stop_name
        data_type: text
        description: The stop's name, or else its id.
      - name: distance_metres
        data_type: bigint
        description: Metres from the trip's first stop.
      - *trip_id
      - *route_id
      - *route_name
      - *direction_id
      - *match_method
      - name: hour_of_day
        data_type: integer
        description: The local hour, 0 to 23, of the scheduled time, or else of the observed one. It is UTC if the feed's zone is unknown.
      - name: scheduled_arrival_utc
        data_type: timestamp
        description: The scheduled arrival.
      - name: scheduled_departure_utc
        data_type: timestamp
        description: The scheduled departure.
      - name: actual_arrival_utc
        data_type: timestamp
        description: The observed arrival.
      - name: actual_departure_utc
        data_type: timestamp
        description: The observed departure.
      - name: scheduled_time_utc
        data_type: timestamp
        description: The scheduled time of the same event as actual_time_utc.
      - name: actual_time_utc
        data_type: timestamp
        description: The observed arrival, or else departure. At a scheduled trip's first stop, only the departure counts.
      - name: time_source
        data_type: text
        description: Where actual_time_utc comes from. It is reported, propagated (from an earlier stop) or position.
      - name: delay_seconds
        data_type: bigint
        description: Seconds late; negative if early.
      - name: is_on_time
        data_type: boolean
        description: Whether it was from 1 minute early to 5 minutes late.
      - name: headway_seconds
        data_type: bigint
        description: Seconds since the last observed visit of the route and direction at this stop; null if one may have been missed.
      - name: scheduled_headway_seconds
        data_type: bigint
        description: The scheduled gap before this trip at this stop, in seconds; null for the day's first visit there.
      - name: is_timepoint
        data_type: boolean
        description: Whether the timetable calls the scheduled time exact.
      - name: is_interpolated
        data_type: boolean
        description: Whether the timetable left the time blank, so that it was interpolated.
      - name: is_skipped
        data_type: boolean
        description: Whether the stop's last update was SKIPPED.
      - name: was_due
        data_type: boolean
        description: Whether the visit was observed, or was expected while polls were recorded.

  - name: fct_vehicle_locations
    description: One row per feed, vehicle and report time.
    tests:
      - unique: { columns: [feed_id, report_hour, vehicle_id, reported_at_utc] }
    columns:
      - *feed_id
      - name: vehicle_id
        data_type: text
        description: The vehicle's id, or else its label or the entity's id.
      - name: reported_at_utc
        data_type: timestamp
        description: The vehicle's own timestamp, or else the poll's.
      - name: trip_id
        data_type: text
        description: The trip that the report names.
      - name: route_id
        data_type: text
        description: The route that the report names.
      - *direction_id
      - name: latitude
        data_type: double
        description: Latitude in degrees (WGS 84).
      - name: longitude
        data_type: double
        description: Longitude in degrees (WGS 84).
      - name: bearing
        data_type: double
        description: Degrees clockwise from north.
      - name: speed_kmh
        data_type: double
        description: The reported speed, in km/h.
      - name: stop_id
        data_type: text
        description: The stop at which the vehicle is, or will be next.
      - name: stop_sequence
        data_type: bigint
        description: That stop's number in stop_times.txt.
      - name: stop_status
        data_type: text
        description: stopped_at, incoming_at or in_transit_to; null if not given.
      - name: occupancy
        data_type: text
        description: How full it is, such as few_seats_available; null if not given.
      - name: report_hour
        data_type: bigint
        description: The start of the report's hour, in seconds since 1970. The table is built by this hour.
      - name: poll_hour
        data_type: bigint
        description: The start of the hour of the first poll with this report, in seconds since 1970.
      - name: descriptor_key
        data_type: text
        description: A hash of how the report names its trip. With poll_hour, it leads to the trip_key in int_gtfs_realtime__trip_sightings.
