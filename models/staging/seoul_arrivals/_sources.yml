sources:
  - name: seoul_arrivals
    description: Real-time arrivals and train positions of the Seoul subway (Seoul TOPIS, KOGL type 1).
    tables:
      - name: records
        description: >-
          Data sets OA-12764 and OA-12601. One record per prediction or position in a reply. Both kinds come in the same
          envelope, so staging tells them apart by their fields.
        files: seoul/arrivals/**
        # The collector's envelope, the API's JSON, and the API's XML.
        records: [data, realtimeArrivalList, realtimePositionList, realtimeStationArrival.row, realtimePosition.row]
        error_reply: [code, message, errorMessage.code, RESULT.code, RESULT.message]
        if_empty: ignore
        if_absent: ignore
        tests:
          - expression:
              name: seoul_records_name_their_stations
              description: >-
                A record without a station id, or a prediction with a countdown that does not name both its stations, is
                rejected. It stays in this table, and is left out of the marts.
              expression: >-
                station_id is not null and (position_train_number is not null or coalesce(countdown_seconds, 0) <= 0
                or (published_name is not null and published_current_name is not null))
              severity: warn
        columns:
          - { name: line_id, description: "The API's id of the line, such as 1002.", from: subwayId, required: true }
          - { name: station_id, description: The API's id of the station on this line., from: statnId }
          - name: received_at
            description: When the train's report reached the publisher, in Korean time.
            from: recptnDt
            data_type: timestamp
            required: true
          - { name: published_name, description: The station as published., from: statnNm }
          - name: direction
            description: In a prediction, a word such as 상행 (up) or 내선 (inner circle). In a position, 0 or 1.
            from: updnLine
          - name: state_code
            description: Where the train is, seen from the station. The seed seoul_train_states explains the codes.
            from: [arvlCd, trainSttus]
            data_type: integer
          - { name: last_train_flag, description: "1 for the day's last train, otherwise 0.", from: lstcarAt }
          - { name: destination_name, description: The station at which the train ends., from: [bstatnNm, statnTnm] }
          - { name: arrival_train_number, description: The train number in a prediction., from: btrainNo }
          - name: countdown_seconds
            description: Predicted seconds until the train arrives. 0 means that no time is given.
            from: barvlDt
            data_type: integer
          - { name: published_current_name, description: The station at which the train is now., from: arvlMsg3 }
          - { name: position_train_number, description: The train number in a position., from: trainNo }

      - name: replies
        description: One record per saved reply or envelope, with or without rows.
        files: seoul/arrivals/**
        if_empty: ignore
        if_absent: ignore
        columns:
          - name: reply_code
            description: The API's code, such as INFO-000 (success). Null for an envelope.
            from:
              [code, errorMessage.code, RESULT.code, realtimeStationArrival.RESULT.code, realtimePosition.RESULT.code]
          - name: record_count
            description: How many rows the reply or envelope says that there are.
            from:
              - record_count
              - total
              - errorMessage.total
              - RESULT.total
              - realtimeStationArrival.RESULT.total
              - realtimePosition.RESULT.total
            data_type: integer
