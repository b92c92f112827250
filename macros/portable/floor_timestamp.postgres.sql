{{args "at" "seconds"}}
date_bin(({{seconds}}) * interval '1' second, {{at}}, timestamp '1970-01-01 00:00:00')
