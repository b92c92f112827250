{{! Whether a time lies in the part of the service day for which scheduled headways are given. }}
{{args "seconds"}}
({{seconds}} between {{var "gtfs_headway_from_hour"}} * 3600 and {{var "gtfs_headway_to_hour"}} * 3600)
