models:
  - name: berlin_delays_hourly
    description: One row an hour, station, line and the day on which the trips started. Stops count in their scheduled hour, arrivals and departures in the hour in which they happened. Every measure can be summed.
    tests:
      - unique: { columns: [trip_date, hour_start, eva, station_name, line_name, category] }
    columns:
      - name: trip_date
        data_type: date
        description: The day on which the trip starts. The table is rebuilt by this day.
        tests: [not_null]
      - name: hour_start
        data_type: timestamp
        description: The start of the hour, in local time.
        tests: [not_null]
      - name: service_date
        data_type: date
        description: The calendar day of the hour.
      - name: hour_of_day
        data_type: integer
        description: The hour, 0 to 23.
      - &eva
        name: eva
        data_type: bigint
        description: The station's main EVA number; null if its name is unmatched.
      - &station_name
        name: station_name
        data_type: text
        description: The station's name, or its name in the XML if that is unmatched.
        tests: [not_null]
      - &line_name
        name: line_name
        data_type: text
        description: The line, such as S5, RE1 or Bus S7; the category if there is no line.
        tests: [not_null]
      - &category
        name: category
        data_type: text
        description: The kind of train, such as S, RE, ICE or Bus.
      - &planned_stops
        name: planned_stops
        data_type: bigint
        description: Stops in the plan, cancelled or not.
      - &cancelled_stops
        name: cancelled_stops
        data_type: bigint
        description: Planned stops whose arrival or departure is cancelled.
      - &departures
        name: departures
        data_type: bigint
        description: Planned departures that were not cancelled.
      - &reported_departures
        name: reported_departures
        data_type: bigint
        description: Departures with a changed time.
      - &on_time_departures
        name: on_time_departures
        data_type: bigint
        description: Departures less than berlin_on_time_minutes (6) late, or without a changed time.
      - &delayed_departures
        name: delayed_departures
        data_type: bigint
        description: Departures at least a minute late.
      - &departure_delay_minutes
        name: departure_delay_minutes
        data_type: bigint
        description: The sum of the departures' delays, in minutes. Early ones subtract.
      - &positive_delay_minutes
        name: positive_delay_minutes
        data_type: bigint
        description: The sum of the delayed departures' delays, in minutes.
      - &arrivals
        name: arrivals
        data_type: bigint
        description: Planned arrivals that were not cancelled.
      - &reported_arrivals
        name: reported_arrivals
        data_type: bigint
        description: Arrivals with a changed time.
      - &arrival_delay_minutes
        name: arrival_delay_minutes
        data_type: bigint
        description: The sum of the arrivals' delays, in minutes. Early ones subtract.

  - name: berlin_station_delays
    description: One row a station with planned stops. Delays are over planned departures that were not cancelled.
    tests:
      - unique: { columns: [eva, station_name] }
    columns:
      - *eva
      - *station_name
      - *planned_stops
      - *cancelled_stops
      - *departures
      - *reported_departures
      - *on_time_departures
      - *delayed_departures
      - *departure_delay_minutes
      - *positive_delay_minutes
      - &avg_delay_minutes
        name: avg_delay_minutes
        data_type: double
        description: Mean departure delay in minutes, with unreported ones as 0.
      - &avg_reported_delay_minutes
        name: avg_reported_delay_minutes
        data_type: double
        description: Mean delay in minutes of the reported departures.
      - &avg_positive_delay_minutes
        name: avg_positive_delay_minutes
        data_type: double
        description: Mean delay in minutes of the delayed departures.
      - &reported_share
        name: reported_share
        data_type: double
        description: Reported departures over departures, 0 to 1.
      - &on_time_share
        name: on_time_share
        data_type: double
        description: On-time departures over departures, 0 to 1.
      - &cancelled_share
        name: cancelled_share
        data_type: double
        description: Cancelled stops over planned stops, 0 to 1.
      - name: peak_departures
        data_type: bigint
        description: Departures in berlin_peak_hours (7, 8, 17, 18), by the changed time where there is one.
      - name: period_days
        data_type: bigint
        description: Days with a plan snapshot, at any station. A part of a day counts as one.
      - name: avg_daily_peak_departures
        data_type: double
        description: Peak departures a day of the period.
      - name: latitude
        data_type: double
        description: Degrees north (WGS 84).
      - name: longitude
        data_type: double
        description: Degrees east (WGS 84).

  - name: berlin_line_delays
    description: One row a line, over its planned departures that were not cancelled. A train counts at every station that it leaves.
    tests:
      - unique: { columns: [line_name, category] }
    columns:
      - *line_name
      - *category
      - *planned_stops
      - *cancelled_stops
      - *departures
      - *reported_departures
      - *on_time_departures
      - *delayed_departures
      - *departure_delay_minutes
      - *positive_delay_minutes
      - *avg_delay_minutes
      - *avg_reported_delay_minutes
      - *avg_positive_delay_minutes
      - *reported_share
      - *on_time_share
      - *cancelled_share

  - name: berlin_station_daily_delays
    description: One row a station and day, over the planned arrivals and departures that happened on it.
    tests:
      - unique: { columns: [eva, station_name, service_date] }
    columns:
      - *eva
      - *station_name
      - name: service_date
        data_type: date
        description: The day of the changed time, or else of the planned time.
        tests: [not_null]
      - *arrivals
      - *reported_arrivals
      - *arrival_delay_minutes
      - *departures
      - *reported_departures
      - *departure_delay_minutes
      - name: events
        data_type: bigint
        description: Arrivals and departures.
      - name: delay_minutes
        data_type: bigint
        description: The sum of their delays, in minutes.
      - name: avg_delay_minutes
        data_type: double
        description: The day's mean delay in minutes, with unreported events as 0.
      - name: avg_reported_delay_minutes
        data_type: double
        description: The day's mean delay in minutes of the events with a changed time.
      - name: avg_arrival_delay_minutes
        data_type: double
        description: The day's mean arrival delay in minutes, with unreported ones as 0.
      - name: avg_departure_delay_minutes
        data_type: double
        description: The day's mean departure delay in minutes, with unreported ones as 0.
      - name: weighted_mean_delay_minutes
        data_type: double
        description: The station's mean delay in minutes over all days, each event weighing the same.
      - name: mean_of_daily_means_minutes
        data_type: double
        description: The mean of the station's avg_delay_minutes, each day weighing the same.

  - name: berlin_cancellations_hourly
    description: One row an hour, with the cancelled planned stops that were due in it and those that were announced in it.
    tests:
      - expression: { expression: cancelled_stops <= planned_stops }
    columns:
      - name: hour_start
        data_type: timestamp
        description: The start of the hour, in local time.
        tests: [not_null, unique]
      - name: planned_stops
        data_type: bigint
        description: Planned stops due in the hour.
      - name: cancelled_stops
        data_type: bigint
        description: Those of them that are cancelled.
      - name: cancelled_trains
        data_type: bigint
        description: Trips with such a stop. It cannot be summed over hours.
      - name: cancelled_unplanned_stops
        data_type: bigint
        description: Cancelled stops due in the hour that no plan file has. No other column counts them.
      - name: announced_stops
        data_type: bigint
        description: Planned stops whose cancellation was announced in the hour and not revoked.
      - name: announced_trains
        data_type: bigint
        description: Trips with such a stop. It cannot be summed over hours.
      - *cancelled_share
