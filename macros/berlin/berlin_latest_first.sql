{{! Orders the records of one stop. Within a snapshot, the later record of a file is the later one. }}
snapshot_at desc, line_number desc, {{byte_order "station_key"}}
