models:
  - name: stg_berlin__files
    description: One row a file and a day on which its trips start, with second copies of a file marked.
    tests:
      - expression:
          name: berlin_copies_of_a_file_agree
          description: Two copies of one snapshot hold different numbers of stops. The fuller one is used; delete the other.
          expression: stops = stops_in_fullest_copy
          severity: warn
  - name: stg_berlin__plans
    description: One row a stop in a plan file, without second copies of a file.
  - name: stg_berlin__changes
    description: One row a stop in a change file, without second copies of a file.
