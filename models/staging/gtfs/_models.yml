models:
  - name: stg_gtfs__routes
    description: One row a feed, version and route.
  - name: stg_gtfs__stops
    description: One row a feed, version and stop.
  - name: stg_gtfs__trips
    description: One row a feed, version and trip.
