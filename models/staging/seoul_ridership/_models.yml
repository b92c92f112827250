models:
  - name: stg_seoul_ridership__records
    description: One row per published record, repeats included. Lines and stations have the names that the marts use.

  - name: stg_seoul_ridership__latest
    description: One row per different record of a month, line and station, from the latest registration. It has 48 counts.
    columns:
      - name: station_name
        description: The station's current name, without its sub-name.
        tests: [not_null]
      - name: record_count
        description: How many records the registration has for the month, line and station, repeats included.
      - name: hours_reported
        description: How many of the 24 hours have counts.
      - name: version_count
        description: How many of those records differ from each other. It is nearly always 1.
      - name: version_number
        description: The place among the versions, from 1. The version with the most hours is first.

  - name: stg_seoul_ridership__merged_hours
    description: One row per month, line, station and hour, only where the latest registration has several versions.
    columns:
      - name: summed_records
        description: How many records were added up. It is 1 unless the publisher's records contradict each other.

  - name: stg_seoul_ridership__deduplicated
    description: One row per month, line, station and reported hour, from the latest registration.

  - name: stg_seoul_ridership__stations
    description: One row per entry of the station list. An entry is a station on one line.

unit_tests:
  - name: seoul_copies_count_once_and_differing_records_are_summed
    model: stg_seoul_ridership__merged_hours
    given:
      - input: ref('stg_seoul_ridership__latest')
        format: csv
        rows: |
          month_start,line_name,station_name,version_count,version_number,boardings_05,alightings_05,boardings_07,alightings_07
          2025-03-01,1호선,동대문,2,1,3,3,4,4
          2025-03-01,1호선,동대문,2,2,,,4,4
          2025-03-01,1호선,종각,2,1,1,1,10,10
          2025-03-01,1호선,종각,2,2,1,1,20,20
    expect:
      rows:
        - { station_name: 동대문, hour_of_day: 5, boardings: 3, summed_records: 1 }
        - { station_name: 동대문, hour_of_day: 7, boardings: 4, summed_records: 1 }
        - { station_name: 종각, hour_of_day: 5, boardings: 2, summed_records: 2 }
        - { station_name: 종각, hour_of_day: 7, boardings: 30, summed_records: 2 }
