{{!
  An aggregate: the whole number from the latest poll that has one. If two have the same poll, the larger wins.
  The poll and the value form one number, so that max() does the work. The value must lie from -0.5 to 3.5 billion.
}}
{{args "value" "polled_at" over=""}}
(max(({{polled_at}} - 1000000000) * 4000000000 + {{value}} + 500000000) {{over}} % 4000000000 - 500000000)
