# gtfs_kit's route and stop statistics for one day. Prints each route's and direction's figures as JSON.
import json
import sys

import gtfs_kit

feed = gtfs_kit.read_feed(sys.argv[1], dist_units="m")
dates = [sys.argv[2]]
routes = feed.compute_route_stats(dates, feed.compute_trip_stats(), split_directions=True)
feed.compute_stop_stats(dates)
rows = [
    [row.route_id, int(row.direction_id), int(row.num_trips), round(row.service_duration * 3600)]
    + [round(row.mean_headway * 60), round(row.max_headway * 60), int(row.peak_num_trips)]
    for row in routes.itertuples()
]
print(json.dumps(sorted(rows)))
