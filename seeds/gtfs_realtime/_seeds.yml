seeds:
  - name: gtfs_realtime_codes
    description: One row per value of a coded field of GTFS-Realtime. A feed writes either its code or its name.
    tests:
      - unique: { columns: [field, code] }
    columns:
      - { name: code, data_type: text }
