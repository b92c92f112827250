models:
  - name: helsinki_stop_map
    description: One row per stop of Helsinki's newest GTFS version. It is made for a map.
    tests:
      - unique: { columns: [stop_id] }
    columns:
      - name: stop_id
        data_type: text
        description: The stop's id in GTFS.
      - name: latitude
        data_type: double
        description: The latitude of the stop, in degrees; null if unknown.
      - name: longitude
        data_type: double
        description: The longitude of the stop, in degrees; null if unknown.
