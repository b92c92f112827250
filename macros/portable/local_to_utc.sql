{{! The UTC timestamp of a clock time in a named zone. A time that occurs twice is read as the later one, and a skipped time with the offset from before the change. }}
{{args "at" "zone"}}
timezone('UTC', timezone({{literal zone}}, {{at}}))
