models:
  - name: stg_berlin__files
    description: One row per file and a day on which its trips start, with second copies of a file marked.
    tests:
      - expression:
          name: berlin_copies_of_a_file_agree
          description: Two copies of one snapshot hold different numbers of stops. The fuller one is used; delete the other.
          expression: stops = stops_in_fullest_copy
          severity: warn
  - name: stg_berlin__plans
    description: One row per stop in a plan file. Second copies of a file are left out.
  - name: stg_berlin__changes
    description: One row per stop in a change file. Second copies of a file are left out.
  - name: stg_berlin__change_days
    description: One row per calendar day that has a change file.
  - name: stg_berlin__stations
    description: One row per EVA number in station_data.json. Coordinates of 0,0 or out of range are null.
