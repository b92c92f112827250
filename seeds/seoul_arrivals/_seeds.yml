seeds:
  - name: seoul_realtime_lines
    description: One row per line of the real-time API.
    columns:
      - name: line_id
        description: The API's subwayId.
        data_type: text
        tests: [not_null, unique]
      - name: line_name
        description: The line as passengers know it.
        data_type: text
      - name: direction_0
        description: What predictions call the direction that positions give as 0.
        data_type: text
      - name: direction_1
        description: What predictions call the direction that positions give as 1.
        data_type: text

  - name: seoul_train_states
    description: One row per state of a train relative to a station.
    columns:
      - name: state_code
        description: A prediction's arvlCd, or a position's trainSttus.
        data_type: integer
        tests: [not_null, unique]
      - name: train_state
        description: The state in words.
        data_type: text
      - name: is_at_previous_station
        description: Whether the train is one station away.
        data_type: boolean
