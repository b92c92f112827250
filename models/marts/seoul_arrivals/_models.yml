models:
  - name: fct_seoul_arrivals
    description: >-
      One row per prediction: a station id, a train number and the time of the train's report. A prediction that several
      polls repeat counts once.
    tests:
      - unique: { columns: [station_id, train_number, received_at] }
    columns:
      - name: station_id
        description: The API's id of the station on this line.
        data_type: text
      - name: train_number
        description: The train number, with its leading zeros.
        data_type: text
      - name: received_at
        description: When the train's report reached the publisher (recptnDt), in Korean time.
        data_type: timestamp
      - name: received_hour
        description: The start of the hour of received_at. The table is rebuilt by this hour.
        data_type: timestamp
      - name: received_date
        description: The calendar date of the report, in Korean time.
        data_type: date
      - name: hour_of_day
        description: The hour of the report in Korean time, 0 to 23.
        data_type: integer
      - name: weekday
        description: The day of the week, from Monday 1 to Sunday 7.
        data_type: integer
      - name: line_id
        description: The API's id of the line.
        data_type: text
        tests:
          - relationships: { to: ref('seoul_realtime_lines'), field: line_id, severity: warn }
      - name: line_name
        description: The line as passengers know it; its id if the seed seoul_realtime_lines lacks it.
        data_type: text
      - name: direction
        description: 상행 (up) or 하행 (down); on line 2, 내선 (inner circle) or 외선 (outer circle).
        data_type: text
      - name: station_name
        description: The station that the train is predicted to reach, named as in the ridership marts.
        data_type: text
      - name: current_station_name
        description: Where the train is now, which is often several stations away.
        data_type: text
      - name: destination_name
        description: Where the train ends, as published.
        data_type: text
      - name: countdown_seconds
        description: Predicted seconds until the train arrives; null where the API gives 0, which means no prediction.
        data_type: integer
      - name: state_code
        description: The train's state relative to the station (arvlCd).
        data_type: integer
      - name: train_state
        description: The state in words, from the seed seoul_train_states.
        data_type: text
      - name: is_at_previous_station
        description: Whether the train is entering, at or leaving the previous station.
        data_type: boolean
      - name: is_last_train
        description: Whether this is the day's last train; null if the reply does not say.
        data_type: boolean

  - name: fct_seoul_train_positions
    description: >-
      One row per position: a station id, a train number and the time of the train's report. A position that several
      polls repeat counts once.
    tests:
      - unique: { columns: [station_id, train_number, received_at] }
    columns:
      - name: station_id
        description: The API's id of the station on this line.
        data_type: text
      - name: train_number
        description: The train number, with its leading zeros.
        data_type: text
      - name: received_at
        description: When the train's report reached the publisher (recptnDt), in Korean time.
        data_type: timestamp
      - name: received_hour
        description: The start of the hour of received_at. The table is rebuilt by this hour.
        data_type: timestamp
      - name: received_date
        description: The calendar date of the report, in Korean time.
        data_type: date
      - name: hour_of_day
        description: The hour of the report in Korean time, 0 to 23.
        data_type: integer
      - name: line_id
        description: The API's id of the line.
        data_type: text
        tests:
          - relationships: { to: ref('seoul_realtime_lines'), field: line_id, severity: warn }
      - name: line_name
        description: The line as passengers know it; its id if the seed seoul_realtime_lines lacks it.
        data_type: text
      - name: direction
        description: 상행 (up) or 하행 (down); on line 2, 내선 (inner circle) or 외선 (outer circle).
        data_type: text
      - name: station_name
        description: The station that the train is at or near, named as in the ridership marts.
        data_type: text
      - name: destination_name
        description: Where the train ends, as published.
        data_type: text
      - name: state_code
        description: The train's state relative to the station (trainSttus).
        data_type: integer
      - name: train_state
        description: The state in words, from the seed seoul_train_states.
        data_type: text
      - name: is_last_train
        description: Whether this is the day's last train; null if the reply does not say.
        data_type: boolean

  - name: seoul_segment_delays
    description: >-
      One row per date, hour, line, direction, station and the train's current station, over the predictions that have a
      countdown. The delay compares countdowns with the usual countdown. It does not compare arrivals with a timetable.
    tests:
      - unique: { columns: [received_date, hour_of_day, line_name, direction, station_name, current_station_name] }
      - row_count:
          name: seoul_segments_over_1000_rows
          description: With so few rows, the usual times are not reliable.
          min: 1001
          severity: warn
      - unique_share:
          name: seoul_segments_mostly_unique
          columns: [current_station_name, station_name, received_date, hour_of_day]
          group_by: [line_name, direction]
          min: 0.95
          severity: warn
    columns:
      - name: received_date
        description: The calendar date of the report, in Korean time.
        data_type: date
      - name: hour_of_day
        description: The hour of the report in Korean time, 0 to 23.
        data_type: integer
        tests:
          - accepted_range: { name: seoul_segments_in_service_hours, min: 5, max: 23, severity: warn }
      - name: weekday
        description: The day of the week, from Monday 1 to Sunday 7.
        data_type: integer
      - name: is_weekend
        description: Whether the date is a Saturday or Sunday.
        data_type: boolean
      - name: line_name
        description: The line as passengers know it; its id if the seed seoul_realtime_lines lacks it.
        data_type: text
      - name: direction
        description: 상행 (up) or 하행 (down); on line 2, 내선 (inner circle) or 외선 (outer circle).
        data_type: text
      - name: station_name
        description: The station that the train is predicted to reach, named as in the ridership marts.
        data_type: text
        tests: [not_null]
      - name: current_station_name
        description: Where the train is now, which is often several stations away.
        data_type: text
        tests: [not_null]
      - name: segment
        description: Both stations as one label, from the current station to the predicted one.
        data_type: text
      - name: is_adjacent
        description: Whether a prediction placed the train at the previous station.
        data_type: boolean
      - name: sample_count
        description: The number of predictions.
        data_type: bigint
      - name: total_seconds
        description: >-
          The sum of their countdowns, in seconds. Over several rows, the mean is sum(total_seconds) /
          sum(sample_count).
        data_type: bigint
      - name: avg_seconds
        description: The mean countdown, in seconds.
        data_type: double
        tests:
          - accepted_range:
              { name: seoul_adjacent_segments_take_30_to_300_s, min: 30, max: 300, where: is_adjacent, severity: warn }
      - name: stddev_seconds
        description: The sample standard deviation of the countdowns, in seconds; null for one prediction.
        data_type: double
      - name: min_seconds
        description: The shortest countdown, in seconds.
        data_type: integer
      - name: max_seconds
        description: The longest countdown, in seconds.
        data_type: integer
      - name: usual_seconds
        description: >-
          The mean countdown, in seconds, of all predictions for the same segment, line, direction, hour and weekday,
          this date included.
        data_type: double
      - name: delay_seconds
        description: >-
          avg_seconds minus usual_seconds; positive when slower than usual. It is 0 until a second date of the weekday
          has data.
        data_type: double
      - name: total_delay_seconds
        description: >-
          delay_seconds times sample_count. Over several rows, the mean delay is sum(total_delay_seconds) /
          sum(sample_count).
        data_type: double

  - name: seoul_arrival_replies
    description: >-
      One row per outcome and reply code, with the number of saved replies. Error replies and empty replies are counted
      here. They add no rows to the other marts.
    tests:
      - unique: { columns: [outcome, reply_code] }
    columns:
      - name: outcome
        description: data, empty or error.
        data_type: text
      - name: reply_code
        description: The API's code, such as INFO-200 (no data) or ERROR-337 (quota spent); null for an envelope.
        data_type: text
      - name: reply_count
        description: The number of replies.
        data_type: bigint
