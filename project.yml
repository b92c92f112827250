name: headway_transit
data: seeds/sample

models:
  staging:
    +schema: staging
    +materialized: view
    seoul_ridership: { +tags: seoul_ridership }
    seoul_arrivals: { +tags: seoul_arrivals }
    berlin: { +tags: berlin }
    helsinki: { +tags: helsinki }
    gtfs: { +tags: gtfs, +nested_loops: false }
    gtfs_realtime: { +tags: gtfs_realtime, +nested_loops: false }
    weather: { +tags: weather }
  intermediate:
    +schema: staging
    +materialized: table
    seoul_ridership: { +tags: seoul_ridership }
    seoul_arrivals: { +tags: seoul_arrivals }
    berlin: { +tags: berlin }
    helsinki: { +tags: helsinki }
    gtfs: { +tags: gtfs, +nested_loops: false }
    gtfs_realtime: { +tags: gtfs_realtime, +nested_loops: false }
    weather: { +tags: weather }
  marts:
    +schema: marts
    +materialized: table
    seoul_ridership: { +tags: seoul_ridership }
    seoul_arrivals: { +tags: seoul_arrivals }
    berlin: { +tags: berlin }
    helsinki: { +tags: helsinki }
    gtfs: { +tags: gtfs, +nested_loops: false }
    gtfs_realtime: { +tags: gtfs_realtime, +nested_loops: false }
    weather: { +tags: weather }

seeds:
  +schema: staging
  seoul_ridership: { +tags: seoul_ridership }
  seoul_arrivals: { +tags: seoul_arrivals }
  berlin: { +tags: berlin }
  gtfs: { +tags: gtfs }
  gtfs_realtime: { +tags: gtfs_realtime }
  weather: { +tags: weather }
