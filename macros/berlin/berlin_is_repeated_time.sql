{{! Whether a local time occurs twice, because the clocks go back after it. }}
{{args "at"}}
({{seconds_between
  (local_to_utc (concat at " - interval '1' hour") "Europe/Berlin")
  (local_to_utc at "Europe/Berlin")}} > 3600)
