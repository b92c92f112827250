sources:
  - name: seoul_arrivals
    description: Real-time arrivals and train positions of the Seoul subway (Seoul TOPIS, KOGL type 1).
    tables:
      - name: records
        description: >-
          Data sets OA-12764 and OA-12601. One record a prediction or position in a reply. Both kinds come in the same
          envelope, so staging tells them apart by their fields.
        files: seoul/arrivals/**
        records: [data, realtimeArrivalList, realtimePositionList]
        error_reply: [code, message, errorMessage.code]
        if_empty: ignore
        if_absent: ignore
        columns:
          - { name: line_id, from: subwayId, required: true }
          - { name: station_id, from: statnId, required: true }
          - { name: received_at, from: recptnDt, data_type: timestamp, required: true }
          - { name: published_name, from: statnNm }
          - { name: direction, from: updnLine }
          - { name: state_code, from: [arvlCd, trainSttus], data_type: integer }
          - { name: last_train_flag, from: lstcarAt }
          - { name: destination_name, from: [bstatnNm, statnTnm] }
          - { name: arrival_train_number, from: btrainNo }
          - { name: countdown_seconds, from: barvlDt, data_type: integer }
          - { name: published_current_name, from: arvlMsg3 }
          - { name: position_train_number, from: trainNo }

      - name: replies
        description: One record a saved reply or envelope, with or without rows.
        files: seoul/arrivals/**
        if_empty: ignore
        if_absent: ignore
        columns:
          - { name: reply_code, from: [code, errorMessage.code] }
          - { name: record_count, from: [record_count, total, errorMessage.total], data_type: integer }
