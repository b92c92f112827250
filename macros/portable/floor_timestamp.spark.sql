{{args "at" "seconds"}}
(timestamp_ntz '1970-01-01 00:00:00' + ({{epoch_seconds at}} - pmod({{epoch_seconds at}}, {{seconds}})) * interval '1' second)
