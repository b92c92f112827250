models:
  - name: stg_seoul_ridership__records
    description: One row a published record, repeats included, under the line and station names of the marts.

  - name: stg_seoul_ridership__deduplicated
    description: One row a month, line and station, with 48 counts, from the latest registration.
    tests:
      - unique: { columns: [month_start, line_name, station_name] }
      - expression:
          name: seoul_ridership_records_agree
          description: Records of one month, line, station and registration date differ. They were summed.
          expression: summed_records = 1
          severity: warn
      - expression:
          name: seoul_ridership_has_every_hour
          description: No file gives some hours of this month, line and station. The marts have no rows for them.
          expression: hours_reported = 24
          severity: warn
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
