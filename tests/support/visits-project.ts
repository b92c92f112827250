/** A small project with one model, `visits`, and a dashboard that has two maps, a time–distance diagram and pickers. */
export function visitsProject([west, middle, east] = ["West", "Middle", "East"], [first, second] = ["Aa", "O'Bb"]) {
  const cell = (text) => `"${text.replaceAll('"', '""')}"`;
  // At 60° north, 0.04° to the east is as far as 0.02° to the north: the three stops are corners of a square.
  const [a, b, c] = [
    `${cell(west)},0,60,25,60,25.04`,
    `${cell(middle)},2.2,60,25.04,60.02,25.04`,
    `${cell(east)},4.4,60.02,25.04,,`,
  ];
  return {
    "seeds/seen.csv": `city,route,trip,stop,km,lat,lon,next_lat,next_lon,planned,actual,riders
${cell(first)},1,t1,${a},8,8,10
${cell(first)},1,t1,${b},8.1,8.2,30
${cell(first)},1,t1,${c},8.2,8.45,5
${cell(first)},1,t2,${a},8.25,8.25,30
${cell(first)},1,t2,${b},8.35,8.35,130
${cell(first)},1,t2,${c},8.45,,5
${cell(first)},2,t3,Nowhere,0,,,,,9,9,1
${cell(second)},1,t4,Far,0,-36.8,174.7,-36.9,174.8,7,7.5,7
`,
    "models/visits.sql": `{{config materialized="table" schema="marts"}}\nselect * from {{ref "seen"}}`,
    "models/links.sql": `{{config schema="marts"}}\nselect * from {{ref "visits"}} where next_lat is not null`,
    "models/visits.yml": `models:
  - name: visits
    columns: &columns [${"city route trip stop km lat lon next_lat next_lon planned actual riders".split(" ").map((name) => `{ name: ${name} }`)}]
  - { name: links, columns: *columns }
`,
    "dashboards/places.yml": `title: Places
pick: city
models:
  visits:
    coordinates: [lat, lon]
    metrics:
      late: &late { label: Minutes late, sql: 60 * sum(actual - planned) / count(actual), format: decimal }
      total: { label: Riders, sql: sum(riders) }
      observed: { label: Observed, sql: min(actual), format: clock }
      scheduled: { label: Scheduled, sql: min(planned), format: clock }
  links:
    coordinates: [lat, lon, next_lat, next_lon]
    metrics: { late: *late }
charts:
  - { title: Stops, type: map, model: visits, by: stop, metrics: [late, total], breaks: [1, 2, 4, 8], network: links }
  - { title: Links, type: map, model: links, by: stop, metrics: late, breaks: [8, 4, 2, 1] }
  - { title: Trips, type: time_distance, model: visits, by: [km, stop], series: trip, metrics: [observed, scheduled], pick: route }
  - { title: Busy, type: bar, model: visits, by: stop, metrics: total, top: 3, having: sum(riders) > 20, if_empty: Not enough data. It needs riders. }
`,
  };
}
