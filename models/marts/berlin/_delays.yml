models:
  - name: berlin_delays_hourly
    description: One row per hour, station, line and day on which the trips started. A stop counts in its scheduled hour. An arrival or departure counts in the hour in which it happened. Every measure can be summed.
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
        description: Departures less than berlin_on_time_minutes (6) late, or without a changed time. Null without a change file.
      - &delayed_departures
        name: delayed_departures
        data_type: bigint
        description: Departures at least a minute late. Null without a change file.
      - &departure_delay_minutes
        name: departure_delay_minutes
        data_type: bigint
        description: The sum of the departures' delays, in minutes. Early ones count as negative. Null without a change file.
      - &positive_delay_minutes
        name: positive_delay_minutes
        data_type: bigint
        description: The sum of the delayed departures' delays, in minutes. Null without a change file.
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
        description: The sum of the arrivals' delays, in minutes. Early ones count as negative. Null without a change file.
      - name: has_change_file
        data_type: boolean
        description: Whether the hour's day, or the day of the stops' plan files, has a change file. If not, delays are null. Leave such a row out of any average or share.
      - &forecast_departures
        name: forecast_departures
        data_type: bigint
        description: Reported departures whose changed time is a forecast, because it was last reported before that time.
      - &passenger_departures
        name: passenger_departures
        data_type: bigint
        description: Departures that passengers may board. Some long-distance trains stop only to let passengers off.
      - name: passenger_reported_departures
        data_type: bigint
        description: Passenger departures with a changed time.
      - name: passenger_on_time_departures
        data_type: bigint
        description: Passenger departures that are on time. Null without a change file.
      - name: passenger_departure_delay_minutes
        data_type: bigint
        description: The sum of the passenger departures' delays, in minutes. Null without a change file.

  - name: berlin_station_delays
    description: One row per station with planned stops. Delays are over planned departures that were not cancelled.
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
        description: Mean departure delay in minutes. A departure without a changed time counts as 0. Null without a change file.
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
        description: The share of departures that have a changed time, 0 to 1.
      - &on_time_share
        name: on_time_share
        data_type: double
        description: The share of departures that are on time, 0 to 1. Null without a change file.
      - &cancelled_share
        name: cancelled_share
        data_type: double
        description: The share of planned stops that are cancelled, 0 to 1. Null without a change file.
      - name: peak_departures
        data_type: bigint
        description: Departures in berlin_peak_hours (7, 8, 17, 18), by the changed time where there is one.
      - name: period_days
        data_type: bigint
        description: Days with a plan snapshot, at any station. A part of a day counts as one.
      - name: avg_daily_peak_departures
        data_type: double
        description: Peak departures per day, which is peak_departures divided by period_days.
      - name: latitude
        data_type: double
        description: Degrees north (WGS 84).
      - name: longitude
        data_type: double
        description: Degrees east (WGS 84).
      - &measured_departures
        name: measured_departures
        data_type: bigint
        description: Departures on days with a change file. avg_delay_minutes and on_time_share divide by this.
      - *forecast_departures
      - &forecast_share
        name: forecast_share
        data_type: double
        description: The share of reported departures that are forecasts, 0 to 1.
      - *passenger_departures
      - &avg_passenger_delay_minutes
        name: avg_passenger_delay_minutes
        data_type: double
        description: Mean delay in minutes of the departures that passengers may board. One without a changed time counts as 0. Null without a change file.
      - &avg_passenger_reported_delay_minutes
        name: avg_passenger_reported_delay_minutes
        data_type: double
        description: Mean delay in minutes of the passenger departures with a changed time.
      - &passenger_on_time_share
        name: passenger_on_time_share
        data_type: double
        description: The share of passenger departures that are on time, 0 to 1. Null without a change file.

  - name: berlin_line_delays
    description: One row per line, over its planned departures that were not cancelled. A train counts at every station that it leaves.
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
      - *measured_departures
      - *forecast_departures
      - *forecast_share
      - *passenger_departures
      - *avg_passenger_delay_minutes
      - *avg_passenger_reported_delay_minutes
      - *passenger_on_time_share

  - name: berlin_station_daily_delays
    description: One row per station and day, over the planned arrivals and departures that happened on it.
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
        description: The number of arrivals plus departures.
      - name: delay_minutes
        data_type: bigint
        description: The sum of the delays of arrivals and departures, in minutes. Null without a change file.
      - name: avg_delay_minutes
        data_type: double
        description: The day's mean delay in minutes. An event without a changed time counts as 0.
      - name: avg_reported_delay_minutes
        data_type: double
        description: The day's mean delay in minutes of the events with a changed time.
      - name: avg_arrival_delay_minutes
        data_type: double
        description: The day's mean arrival delay in minutes. One without a changed time counts as 0.
      - name: avg_departure_delay_minutes
        data_type: double
        description: The day's mean departure delay in minutes. One without a changed time counts as 0.
      - name: weighted_mean_delay_minutes
        data_type: double
        description: The station's mean delay in minutes over all days. Every event has the same weight.
      - name: mean_of_daily_means_minutes
        data_type: double
        description: The mean of the station's avg_delay_minutes. Every day has the same weight.
      - name: has_change_file
        data_type: boolean
        description: Whether the day has a change file. If not, its delays are null and the two means of the period leave it out.
      - *passenger_departures
      - *avg_passenger_delay_minutes

  - name: berlin_cancellations_hourly
    description: One row per hour, with the cancelled planned stops that were due in it and those that were announced in it.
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
        description: Planned stops due in the hour that are cancelled.
      - name: cancelled_trains
        data_type: bigint
        description: Trips with a cancelled stop that was due in the hour. It cannot be summed over hours.
      - name: cancelled_unplanned_stops
        data_type: bigint
        description: Cancelled stops due in the hour that no plan file has. No other column counts them.
      - name: announced_stops
        data_type: bigint
        description: Planned stops whose cancellation was announced in the hour and not revoked.
      - name: announced_trains
        data_type: bigint
        description: Trips with a cancellation that was announced in the hour. It cannot be summed over hours.
      - *cancelled_share
