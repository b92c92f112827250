models:
  - name: int_berlin__stop_changes
    description: One row per stop id in the change files, with the latest value of each attribute.
  - name: int_berlin__path_steps
    description: One row per day, line and pair of station names that follow each other on a planned path.
  - name: int_berlin__station_names
    description: One row per day and a way in which the XML names a station.
  - name: int_berlin__station_spellings
    description: One row per station and normalized spelling of its name.
  - name: int_berlin__days_with_changes
    description: One row per trip day and calendar day that has a change file and lies among the times of those trips.
  - name: int_berlin__departure_totals
    description: One row per station, and one per line, with the measures of their departures.

unit_tests:
  - name: berlin_changes_merge_attribute_by_attribute
    model: int_berlin__stop_changes
    given:
      - input: ref('stg_berlin__changes')
        rows:
          - { stop_id: a, snapshot_at: "2025-10-14 08:00:00", departure_status: c, changed_departure_platform: "2" }
          - { stop_id: a, snapshot_at: "2025-10-14 08:15:00", departure_status: p }
          - { stop_id: b, snapshot_at: "2025-10-14 08:00:00", departure_status: c }
    expect:
      rows:
        - { stop_id: a, departure_status: p, changed_departure_platform: "2" }
        - { stop_id: b, departure_status: c, changed_departure_platform: null }
