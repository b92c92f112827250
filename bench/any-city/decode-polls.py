# The least that any use of polls costs: the standard's Python bindings decode them, and each stop update is looked at.
import pathlib
import sys

from google.transit.gtfs_realtime_pb2 import FeedMessage

count = 0
for file in pathlib.Path(sys.argv[1]).rglob("*.pb"):
    for entity in FeedMessage.FromString(file.read_bytes()).entity:
        for update in entity.trip_update.stop_time_update:
            count += bool(update.stop_id and update.arrival.time and update.departure.time)
print(count)
