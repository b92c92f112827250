{{args "at"}}
unix_seconds(cast({{at}} as timestamp_ltz))
