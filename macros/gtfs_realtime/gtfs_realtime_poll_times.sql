{{! Select items for the time of a source row's poll and for its hour, both in seconds since 1970. }}
header_timestamp,
cast(floor(header_timestamp) as bigint) as polled_at,
cast(floor(header_timestamp / 3600) as bigint) * 3600 as poll_hour
