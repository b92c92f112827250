/** A small project with one model, `rides`, and a dashboard that has a chart of each type. */
export function ridesProject(stations = ["Alpha", "Beta", "Gamma"]) {
  const [a, b, c] = stations.map((name) => `"${name.replaceAll('"', '""')}"`);
  return {
    "seeds/counts.csv": `day,station,hour,trains,minutes
2025-01-30,${a},8,1,10
2025-01-30,${a},10,9,0
2025-01-31,${b},8,4,8
2025-02-01,${b},10,1,2
2025-02-01,${c},8,2,1
2025-02-01,,8,50,0
`,
    "models/rides.sql": `{{config materialized="table" schema="marts"}}\nselect * from {{ref "counts"}}`,
    "models/rides.yml": `models:
  - name: rides
    description: One row a day, station and hour.
    columns:
      - { name: day, data_type: date, tests: [not_null] }
      - { name: station, description: Where the trains stopped. }
      - { name: hour }
      - { name: trains }
      - { name: minutes, description: "no" }
`,
    "dashboards/overview.yml": `title: Overview
models:
  rides:
    time: day
    dimensions:
      part: { label: Part of day, sql: "case when hour < 9 then 'early' else 'late' end" }
    metrics:
      total: { label: Trains, sql: sum(trains) }
      delay: { label: Delay, sql: 1.0 * sum(minutes) / sum(trains), format: decimal }
filters:
  - { title: Period, type: period }
  - { title: Stations, column: station }
charts:
  - { title: Total, type: number, model: rides, metrics: total }
  - { title: Worst, type: bar, model: rides, by: station, metrics: delay, top: 2 }
  - { title: Months, type: line, model: rides, by: day, grain: month, metrics: total }
  - { title: Hours, type: line, model: rides, by: hour, series: station, metrics: total, top: 2 }
  - { title: Heat, type: heatmap, model: rides, by: part, series: station, metrics: total, top: 2 }
  - { title: Shares, type: pie, model: rides, by: station, metrics: total }
  - { title: Early, type: table, model: rides, by: station, metrics: [delay, total], where: hour < 9 and minutes > 0 }
`,
  };
}
