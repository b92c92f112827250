// `npm start`: builds and tests the warehouse from the synthetic sample, prints a few findings, and writes the site.
import { execFile, spawnSync } from "node:child_process";
import path from "node:path";
import { promisify } from "node:util";

const ROOT = path.resolve(import.meta.dirname, "..");

const FINDINGS: Readonly<Record<string, string>> = {
  "Seoul: where is it crowded?": `
    select station_name, sum(passengers) as passengers,
      round(100.0 * sum(passengers) filter (where is_rush_hour) / sum(passengers), 1) as percent_in_rush_hours
    from marts.seoul_congestion_hourly group by 1 order by 2 desc limit 5`,
  "Berlin: what runs late?": `
    select station_name, round(avg_delay_minutes, 1) as avg_delay_minutes, peak_departures
    from marts.berlin_station_delays order by 2 desc, 1 limit 5`,
  "Any city: where do buses bunch?": `
    select feed_id, route_name, round(100.0 * sum(bunched_headways) / sum(compared_headways), 1) as percent_bunched,
      round(100.0 * sum(on_time_visits) / sum(timed_visits), 1) as percent_on_time
    from marts.gtfs_route_reliability group by 1, 2 order by 3 desc, 2 limit 5`,
  "GTFS: which hubs matter?": `
    select feed_id, stop_name, route_count, transport_modes from marts.gtfs_stop_hubs order by 3 desc, 2 limit 5`,
  "GTFS: how did the routes change?": `
    select changed_on, feed_id, change_type, entity_name from marts.gtfs_changes
    where entity = 'route' and not is_first_version order by 1 desc, 2, 3, 4 limit 5`,
};

const HEADWAY = [path.join(ROOT, "dist/headway.js"), "--target", "duckdb", "--data", "seeds/sample"];
// Whatever warehouse the environment names is not for sample rows.
const OPTIONS = { cwd: ROOT, env: { ...process.env, HEADWAY_DUCKDB_PATH: "" } };

async function outputOf(...args: string[]): Promise<string> {
  const { stdout, stderr } = await promisify(execFile)(process.execPath, [...HEADWAY, ...args], OPTIONS);
  return (stderr + stdout).trimEnd();
}

const { status } = spawnSync(process.execPath, [...HEADWAY, "run"], { ...OPTIONS, stdio: "inherit" });
if (status !== 0) process.exit(status ?? 1);

// These only read, so the page is written meanwhile.
const page = outputOf("docs");
console.log("\nFindings from the synthetic sample. For real ones, add --data with a folder of real files.");
for (const [question, sql] of Object.entries(FINDINGS)) console.log(`\n${question}\n${await outputOf("query", sql)}`);
console.log(`\nCharts, lineage and every model, in one page for your browser:\n${await page}`);
