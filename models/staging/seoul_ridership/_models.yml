models:
  - name: stg_seoul_ridership__records
    description: One row a published record, repeats included, under the line and station names of the marts.

  - name: stg_seoul_ridership__deduplicated
    description: One row a month, line and station, with 48 counts, from the latest registration.
    tests:
      - unique: { columns: [month_start, line_name, station_name] }
    columns:
      - name: station_name
        description: The name without its sub-name, after renames.
        tests: [not_null]
      - name: summed_records
        description: How many differing records were added up; 1 unless the publisher contradicts itself.
      - name: hours_reported
        description: How many of the 24 hours have counts.

  - name: stg_seoul_ridership__hourly
    description: One row a month, line, station and reported hour.

  - name: stg_seoul_ridership__stations
    description: One row an entry of the station list, which is a station on one line.

unit_tests:
  - name: seoul_copies_count_once_and_differing_records_are_summed
    model: stg_seoul_ridership__deduplicated
    given:
      - input: ref('stg_seoul_ridership__records')
        format: csv
        rows: |
          month_start,line_name,station_name,registered_on,boardings_05,boardings_07
          2025-03-01,1호선,시청,2025-04-03,9,9
          2025-03-01,1호선,시청,2025-09-26,1,2
          2025-03-01,1호선,동대문,2025-04-03,3,4
          2025-03-01,1호선,동대문,2025-04-03,,4
          2025-03-01,1호선,종각,2025-04-03,1,10
          2025-03-01,1호선,종각,2025-04-03,1,20
    expect:
      rows:
        - { station_name: 시청, summed_records: 1, boardings_05: 1, boardings_07: 2 }
        - { station_name: 동대문, summed_records: 1, boardings_05: 3, boardings_07: 4 }
        - { station_name: 종각, summed_records: 2, boardings_05: 2, boardings_07: 30 }
