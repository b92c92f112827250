{{! Select-list items that roll berlin_delays_hourly up: the counts and sums of its departures, then their averages. }}
{{#each (split "planned_stops, cancelled_stops, departures, reported_departures, on_time_departures, delayed_departures,
  departure_delay_minutes, positive_delay_minutes") as |measure|}}
cast(sum({{measure}}) as bigint) as {{measure}},
{{/each}}
{{ratio "sum(departure_delay_minutes)" "sum(departures)"}} as avg_delay_minutes,
{{ratio "sum(departure_delay_minutes)" "sum(reported_departures)"}} as avg_reported_delay_minutes,
{{ratio "sum(positive_delay_minutes)" "sum(delayed_departures)"}} as avg_positive_delay_minutes,
{{ratio "sum(reported_departures)" "sum(departures)"}} as reported_share,
{{ratio "sum(on_time_departures)" "sum(departures)"}} as on_time_share,
{{ratio "sum(cancelled_stops)" "sum(planned_stops)"}} as cancelled_share
