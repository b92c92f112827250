{{! The local time at a time in seconds since 1970. For a feed without a time zone, it is UTC. }}
{{args "seconds" "zone"}}
{{convert_zone (from_epoch seconds) "'UTC'" (concat "coalesce(" zone ", 'UTC')")}}
