models:
  - name: int_berlin__stop_changes
    description: One row a stop id in the change files, with the latest value of each attribute.
  - name: int_berlin__path_steps
    description: One row a day, line and pair of station names that follow each other on a planned path.
  - name: int_berlin__station_names
    description: One row a day and a way in which the XML names a station.
  - name: int_berlin__station_spellings
    description: One row per station and normalized spelling of its name.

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
