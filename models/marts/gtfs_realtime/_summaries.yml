models:
  - name: gtfs_route_reliability
    description: One row per feed, service day, route, direction and local hour, with punctuality and headways. The counts and sums add up over any period.
    tests:
      - unique: { columns: [feed_id, service_date, route_id, direction_id, hour_of_day] }
    columns:
      - &feed_id
        name: feed_id
        data_type: text
        description: The name of the feed's folder.
        tests: [not_null]
      - &service_date
        name: service_date
        data_type: date
        description: The service day. Its trips may run past midnight.
        tests: [not_null]
      - &route_id
        name: route_id
        data_type: text
        description: The id of the route; null if a trip has no match and its update names none.
      - &direction_id
        name: direction_id
        data_type: integer
        description: 0 or 1 for the two directions of the route; null if unknown.
      - &hour_of_day
        name: hour_of_day
        data_type: integer
        description: The local hour, 0 to 23, of the scheduled time, or else of the observed one. It is UTC if the feed's zone is unknown.
      - &route_name
        name: route_name
        data_type: text
        description: The short name, or else the long name or the id.
      - &due_visits
        name: due_visits
        data_type: bigint
        description: Visits that were observed, or were expected while polls were recorded.
      - &observed_visits
        name: observed_visits
        data_type: bigint
        description: Visits that were observed.
      - &timed_visits
        name: timed_visits
        data_type: bigint
        description: Observed visits that have a scheduled time, and so a delay.
      - &on_time_visits
        name: on_time_visits
        data_type: bigint
        description: Timed visits from 1 minute early to 5 minutes late.
      - name: early_visits
        data_type: bigint
        description: Timed visits more than 1 minute early.
      - name: late_visits
        data_type: bigint
        description: Timed visits more than 5 minutes late.
      - &delay_seconds_sum
        name: delay_seconds_sum
        data_type: bigint
        description: The sum of the delays, in seconds.
      - name: headway_count
        data_type: bigint
        description: Observed headways.
      - name: headway_seconds_sum
        data_type: bigint
        description: Their sum, in seconds.
      - name: compared_headways
        data_type: bigint
        description: Observed headways that have a scheduled one. The columns below use only these.
      - name: bunched_headways
        data_type: bigint
        description: Headways shorter than a quarter of the scheduled one.
      - name: big_gaps
        data_type: bigint
        description: Headways over 1.5 times the scheduled one, or over 3 minutes longer.
      - name: acceptable_headways
        data_type: bigint
        description: Headways of at most 1.25 times the scheduled one.
      - name: scheduled_headway_sum
        data_type: bigint
        description: The sum of the scheduled headways, in seconds.
      - name: deviation_sum
        data_type: bigint
        description: The sum of observed minus scheduled headways, in seconds.
      - name: deviation_square_sum
        data_type: bigint
        description: The sum of the squares of those differences, in square seconds.
      - name: frequent_headway_sum
        data_type: bigint
        description: The sum of the observed headways whose scheduled one is at most 12 minutes, in seconds.
      - name: frequent_headway_square_sum
        data_type: bigint
        description: The sum of their squares, in square seconds.
      - name: frequent_scheduled_sum
        data_type: bigint
        description: The sum of their scheduled headways, in seconds.
      - name: frequent_scheduled_square_sum
        data_type: bigint
        description: The sum of the squares of those, in square seconds.
      - &observed_share
        name: observed_share
        data_type: double
        description: observed_visits over due_visits, from 0 to 1.
      - name: on_time_share
        data_type: double
        description: on_time_visits over timed_visits, from 0 to 1.
      - &mean_delay_seconds
        name: mean_delay_seconds
        data_type: double
        description: The mean delay in seconds; negative if early.
      - name: excess_wait_seconds
        data_type: double
        description: How much longer than scheduled a rider who comes at random waits, in seconds. It can be negative.
      - name: wait_assessment
        data_type: double
        description: acceptable_headways over compared_headways, from 0 to 1.
      - name: regularity
        data_type: double
        description: The standard deviation (of a sample) of observed minus scheduled headways, over the mean scheduled one. 0 is perfect.

  - name: gtfs_stop_delays
    description: One row per feed, service day, route, direction and stop at which a delay was observed.
    tests:
      - unique: { columns: [feed_id, service_date, route_id, direction_id, stop_id] }
    columns:
      - *feed_id
      - *service_date
      - *route_id
      - *direction_id
      - name: stop_id
        data_type: text
        description: The feed's id of the stop.
      - *route_name
      - name: stop_name
        data_type: text
        description: The stop's name, or else its id.
      - name: stop_number
        data_type: integer
        description: The stop's place in the trips, from 1. If they differ, the lowest.
      - *timed_visits
      - *on_time_visits
      - *delay_seconds_sum
      - *mean_delay_seconds
      - name: latitude
        data_type: double
        description: Latitude in degrees (WGS 84).
      - name: longitude
        data_type: double
        description: Longitude in degrees (WGS 84).

  - name: gtfs_segment_speeds
    description: One row per feed, service day, route, direction, local hour and pair of adjacent stops at which a trip was observed.
    tests:
      - unique: { columns: [feed_id, service_date, route_id, direction_id, hour_of_day, from_stop_id, to_stop_id] }
    columns:
      - *feed_id
      - *service_date
      - *route_id
      - *direction_id
      - *hour_of_day
      - name: from_stop_id
        data_type: text
        description: The id of the first stop.
      - name: to_stop_id
        data_type: text
        description: The id of the next stop.
      - *route_name
      - name: from_stop_number
        data_type: integer
        description: The first stop's place in the trips, from 1. If they differ, the lowest.
      - name: run_count
        data_type: bigint
        description: Trips that were observed at both stops.
      - name: distance_metres_sum
        data_type: bigint
        description: The sum of their distances, in metres; null if unknown.
      - name: run_seconds_sum
        data_type: bigint
        description: The sum of their times from one visit to the next, in seconds.
      - name: scheduled_run_seconds_sum
        data_type: bigint
        description: The sum of their scheduled times, in seconds.
      - name: mean_run_seconds
        data_type: double
        description: The mean time of a run, in seconds.
      - name: scheduled_run_seconds
        data_type: double
        description: The mean scheduled time of a run, in seconds.
      - name: speed_kmh
        data_type: double
        description: The sum of distances over the sum of times, in km/h.
      - name: scheduled_speed_kmh
        data_type: double
        description: The same for the scheduled times, in km/h.
      - name: from_stop_name
        data_type: text
        description: The name of the first stop.
      - name: to_stop_name
        data_type: text
        description: The name of the next stop.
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

  - name: gtfs_route_trips
    description: One row per feed, service day, route and direction, with its cancelled, added and unseen trips.
    tests:
      - unique: { columns: [feed_id, service_date, route_id, direction_id] }
    columns:
      - *feed_id
      - *service_date
      - *route_id
      - *direction_id
      - *route_name
      - &seen_trips
        name: seen_trips
        data_type: bigint
        description: Trips that a poll named, also cancelled ones.
      - &matched_trips
        name: matched_trips
        data_type: bigint
        description: Seen trips that were found in the timetable.
      - name: scheduled_trips
        data_type: bigint
        description: Trips of the timetable that were seen, or were due while polls were recorded.
      - name: cancelled_trips
        data_type: bigint
        description: Trips whose last state is cancelled.
      - name: added_trips
        data_type: bigint
        description: Trips whose last state is added or duplicated.
      - &not_seen_trips
        name: not_seen_trips
        data_type: bigint
        description: Scheduled trips that were due while polls were recorded, and never appeared. They may have run.

  - name: gtfs_realtime_coverage
    description: One row per feed and day, with how much of the service the polls show. Read every share beside it.
    tests:
      - unique: { columns: [feed_id, service_date] }
    columns:
      - *feed_id
      - *service_date
      - name: poll_count
        data_type: bigint
        description: Polls on this local calendar day.
      - name: hours_recorded
        data_type: double
        description: Hours of that day that were polled without a gap of over 10 minutes.
      - *seen_trips
      - *matched_trips
      - *not_seen_trips
      - *due_visits
      - *observed_visits
      - name: matched_share
        data_type: double
        description: matched_trips over seen_trips, from 0 to 1.
      - name: seen_share
        data_type: double
        description: seen_trips over seen and not seen trips, from 0 to 1.
      - *observed_share
      - name: has_timetable
        data_type: boolean
        description: Whether a timetable with a time zone has trips on this day. If not, there are no delays.
      - name: time_zone
        data_type: text
        description: The feed's time zone; null if unknown. Days and hours are then in UTC.
