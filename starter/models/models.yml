# yaml-language-server: $schema=../schemas/properties.json
seeds:
  - name: departures
    description: Synthetic departures, to have something to run on.
    columns:
      - name: departure_id
        tests: [not_null, unique]

models:
  - name: line_punctuality
    description: One row a line.
    tests:
      - expression: on_time_departures <= departures
    columns:
      - name: line
        tests: [not_null, unique]
