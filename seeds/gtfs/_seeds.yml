seeds:
  - name: gtfs_route_types
    description: One row per range of GTFS route types, basic or extended. Modes are named as in Helsinki's vehicle feed.
    columns:
      - { name: first_type, data_type: integer, description: The range's first route type., tests: [not_null, unique] }
      - { name: last_type, data_type: integer, description: The range's last route type., tests: [not_null] }
      - { name: transport_mode, data_type: text, description: The mode of those types., tests: [not_null] }
