{{args "seconds"}}
make_timestamp(cast({{seconds}} as bigint) * 1000000)
