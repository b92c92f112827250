seeds:
  - name: seoul_hours
    description: One row per hour of the day, with its label and its part in the day.
    columns:
      - name: hour_of_day
        description: The hour that starts at this time, 0 to 23.
        data_type: integer
        tests: [not_null, unique]
      - name: time_term
        description: The publisher's label for the hour.
        data_type: text
        tests: [not_null, unique]
      - name: rush_period
        description: The rush that the hour belongs to; empty for other hours.
        data_type: text
        tests:
          - accepted_values: { values: [morning, evening] }
      - name: is_daytime
        description: Whether the hour counts towards a station's typical hour, the base of the congestion index.
        data_type: boolean
        tests: [not_null]

  - name: seoul_station_aliases
    description: One row per published station name that is not the station's name in the marts.
    tests:
      - unique: { columns: [published_name, line_label] }
    columns:
      - name: published_name
        description: The published name, without spaces and without its bracketed sub-name.
        data_type: text
        tests: [not_null]
      - name: line_label
        description: The published line on which the alias holds; empty for every line.
        data_type: text
      - name: station_name
        description: The name in the marts.
        data_type: text
        tests: [not_null]
      - name: reason
        description: Why the names differ.
        data_type: text

  - name: seoul_line_labels
    description: One row per line label of the ridership files or the station list. Most labels are track sections.
    columns:
      - name: line_label
        description: The label as published.
        data_type: text
        tests: [not_null, unique]
      - name: line_name
        description: The label in the marts.
        data_type: text
        tests: [not_null]
      - name: service_line
        description: The line that passengers ride on that section, unless seoul_station_lines says otherwise.
        data_type: text
        tests: [not_null]

  - name: seoul_station_lines
    description: >-
      One row per station and line that stops there, for the stations whose labels do not tell: all transfer stations,
      and those on a section that two lines divide. Derived from Seoul's real-time station list and station master
      (2026) and Seoul Metro's transfer lists.
    tests:
      - unique: { columns: [station_name, service_line] }
    columns:
      - name: station_name
        description: The name in the marts.
        data_type: text
        tests: [not_null]
      - name: service_line
        description: A line, or a branch that Seoul Metro counts as a transfer.
        data_type: text
        tests: [not_null]
