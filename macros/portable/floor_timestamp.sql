{{! The start of the bucket that holds a timestamp. Buckets are counted from 1970, so they align with the clock. }}
{{args "at" "seconds"}}
time_bucket(to_seconds({{seconds}}), {{at}}, timestamp '1970-01-01 00:00:00')
