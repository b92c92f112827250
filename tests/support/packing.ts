import path from "node:path";
import { compact } from "../../src/features/compact/compact.ts";
import { formatProblem } from "../../src/support/errors.ts";
import { libraryProject } from "./in-process.ts";
import { filesBelow } from "./project.ts";

/** The source `fleet.events`, and a collector of its folder. */
export const fleetFiles = ({ table = "", collector = "" } = {}) => ({
  "models/fleet.yml": `
sources:
  - name: fleet
    tables:
      - name: events
        files: fleet/**/*.csv
        folder: fleet
        ${table}
        columns: [{ name: id, data_type: integer }, { name: path, from: $path }]`,
  "collectors.yml": `collectors: { fleet: { type: mqtt, url: "mqtt://127.0.0.1:1", topics: [a], folder: fleet, ${collector} } }`,
});

export const dateOf = (daysAgo) => new Date(Date.now() - daysAgo * 86_400_000).toISOString().slice(0, 10);
/** A collector's path. Tomorrow stands for a day that is not finished, so that midnight cannot upset a test. */
export const dayPath = (date, name) => `fleet/${date.replace(/(.*)-(.*)-(.*)/, "year=$1/month=$2/day=$3")}/${name}.csv`;
export const [MARCH_4, MARCH_5, UNFINISHED] = ["2025-03-04", "2025-03-05", dateOf(-1)];
export const csv = (...ids) => `id\n${ids.join("\n")}\n`;
/** One file for each id, with that id as its name and only row. */
export const dayFiles = (date, ids, top = "data") =>
  Object.fromEntries(ids.map((id) => [`${top}/${dayPath(date, id)}`, csv(id)]));

export async function fleetProject(files, { engine, ...settings } = {}) {
  const project = await libraryProject({ ...fleetFiles(settings), ...files }, engine);
  return {
    ...project,
    files: () => filesBelow(path.join(project.dir, "data"), "."),
    ids: async () => (await project.lib.rows("select id from raw.fleet_events order by id")).map(Number),
    /** How many rows a run loads. */
    load: async (more) => (await project.lib.run(more)).nodes[0].rows ?? 0,
    stateKeys: () => project.lib.rows("select key from _headway.state where scope like 'files:%' order by key"),
    async compact({ retain, ...more } = {}) {
      const [days, warnings] = [[], []];
      const ok = await compact(
        { projectDir: project.dir },
        {
          folders: [{ folder: "fleet", retain }],
          signal: new AbortController().signal,
          onDay: ({ action, date, files }) => days.push(`${action} ${date} ${files}`),
          warn: (problem) => warnings.push(formatProblem(problem)),
          ...more,
        },
      );
      return { ok, days, warned: warnings.join("\n") };
    },
  };
}
