{{!
  The minutes that pass from one local time to another. The feed writes no offset, so in the night when the clocks go
  back, a time from 02:00 to 02:59 has two readings. The one with the smallest plausible delay is taken, where an
  engine left to itself would turn 01:58 to 02:03 into 65 minutes.
}}
{{args "planned" "changed"}}
{{#with (berlin_clock_minutes planned changed) as |on_the_clock|}}
{{#with (berlin_clock_minutes (local_to_utc planned "Europe/Berlin") (local_to_utc changed "Europe/Berlin")) as |elapsed|}}
case
  when {{planned}} is null or {{changed}} is null then null
  -- Most rows end here, without the cost of a time zone: the clocks never change after 03:00.
  when cast({{planned}} as date) = cast({{changed}} as date) and extract(hour from least({{planned}}, {{changed}})) >= 3
    then {{on_the_clock}}
  when {{berlin_is_repeated_time planned}} and {{berlin_is_repeated_time changed}}
    and {{on_the_clock}} < -{{var "berlin_max_early_minutes"}}
    then {{on_the_clock}} + 60
  when {{berlin_is_repeated_time planned}} or {{berlin_is_repeated_time changed}} then {{on_the_clock}}
  -- A time in the hour that spring skips must not make a late train early.
  when {{elapsed}} < -{{var "berlin_max_early_minutes"}} then greatest({{elapsed}}, {{on_the_clock}})
  else {{elapsed}}
end
{{/with}}
{{/with}}
