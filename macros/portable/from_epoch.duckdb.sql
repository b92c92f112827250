{{! DuckDB multiplies an interval by 32 bits at most, which ends in 2038. }}
{{args "seconds"}}
make_timestamp(cast({{seconds}} as bigint) * 1000000)
