/** A ridership record with `counts` by hour as `[entries, exits]`. Other hours from `from` to `to` are 0; the rest are absent. */
export function record(month, line, station, counts, { registered = "20250403", from = 0, to = 23 } = {}) {
  const hours = Array.from({ length: 24 }, (_, hour) =>
    hour < from || hour > to ? undefined : (counts[hour] ?? [0, 0]),
  );
  return { month, line, station, registered, counts: hours };
}

/** The last run's tests that warned or failed, as `[id, status, failures]`. */
export function testsThatDidNotPass(warehouse) {
  const { tests } = JSON.parse(warehouse.read("target/run_results.json"));
  return tests
    .filter(({ status }) => status !== "pass")
    .map(({ id, status, failures }) => [id, status, failures])
    .sort();
}
