# yaml-language-server: $schema=../schemas/properties.json
seeds:
  - name: departures
    description: Synthetic departures, as an example.
    columns:
      - name: departure_id
        tests: [not_null, unique]

models:
  - name: line_punctuality
    description: One row per line.
    tests:
      - expression: on_time_departures <= departures
    columns:
      - name: line
        tests: [not_null, unique]
