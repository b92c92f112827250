seeds:
  - name: berlin_station_aliases
    description: One row per name in the XML that no rule leads to its station. Add a row when a run warns of an unmatched name.
    columns:
      - name: alias
        description: The name as the XML has it. It is compared in its normalized form.
        data_type: text
        tests: [not_null, unique]
      - name: eva
        description: Any EVA number of the station. The alias is ignored while station_data.json lacks it.
        data_type: bigint
        tests: [not_null]
