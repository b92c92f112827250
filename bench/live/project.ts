import { appendFileSync, writeFileSync } from "node:fs";
import path from "node:path";
import type { Broker } from "../../tests/support/broker.ts";
import { HEADWAY, timeCommand } from "../support/measure.ts";
import type { Service } from "./service.ts";

/** Counted by `serve` itself, since a second reader would take DuckDB's lock from the runs that are being timed. */
const COUNT_GAUGE = `
  - sql: |
      select (select count(*) from {{ref "fct_helsinki_vehicle_positions"}})
        + (select count(*) from {{ref "fct_helsinki_stop_events"}}) as events_in_marts
    metrics: { events_in_marts: Events in the marts. }
`;

/** Makes the transit warehouse with a collector `hsl` for this broker, and gives its folder. */
export async function makeLiveProject(folder: string, broker: Broker): Promise<string> {
  const project = path.join(folder, "project");
  await timeCommand([...HEADWAY, "init", project, "--transit"]);
  writeFileSync(path.join(project, "collectors.yml"), `collectors: { hsl: { type: hsl, url: "${broker.url}" } }`);
  appendFileSync(path.join(project, "monitor.yml"), COUNT_GAUGE);
  return project;
}

/** The sum of a gauge's values. */
export async function gaugeOf(service: Service, name: string): Promise<number> {
  const [url = ""] = /http:\S+\/metrics/.exec(service.output()) ?? [];
  const lines = (await (await fetch(url)).text()).matchAll(new RegExp(`^headway_${name}(?:\\{.*\\})? (\\d+)`, "gm"));
  return [...lines].reduce((sum, [, value]) => sum + Number(value), 0);
}
