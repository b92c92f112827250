models:
  - name: int_gtfs_realtime__recordings
    description: One row per feed and period that was polled without a gap.
  - name: int_gtfs_realtime__feeds
    description: One row per feed that has polls, with its time zone.
  - name: int_gtfs_realtime__days
    description: One row per feed and day of its timetable that a poll can belong to.
  - name: int_gtfs_realtime__scheduled_trips
    description: One row per scheduled departure of a trip on those days.
  - name: int_gtfs_realtime__scheduled_visits
    description: One row per stop of those trips, with its times and its scheduled headway.
  - name: int_gtfs_realtime__stop_values
    description: One row per hour of polls, trip descriptor and stop, with the last values given. A descriptor is how a poll names a trip.
  - name: int_gtfs_realtime__sightings
    description: One row per hour of polls, trip descriptor and kind of report.
  - name: int_gtfs_realtime__matches
    description: One row per sighting, with its service day and the scheduled trip that fits it.
  - name: int_gtfs_realtime__trip_sightings
    description: One row per sighting, with the trip that it belongs to.
  - name: int_gtfs_realtime__planned_stops
    description: One row per stop of each trip that was seen and matched.
  - name: int_gtfs_realtime__position_progress
    description: One row per position of a trip that has no trip updates, with how far the trip has come.
  - name: int_gtfs_realtime__position_times
    description: One row per trip and stop that its positions show it to have reached.
  - name: int_gtfs_realtime__last_values
    description: One row per trip and stop, with the last arrival and departure that were given.
  - name: int_gtfs_realtime__visits
    description: One row per trip and stop, with what was observed there.
  - name: int_gtfs_realtime__feed_hours
    description: One row per feed, service day and UTC hour in which delays were observed.
