import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { type Broker, startBroker } from "../tests/support/broker.ts";
import { gaugeOf, makeLiveProject } from "./live/project.ts";
import { publishFleet } from "./live/publish-fleet.ts";
import { memoryFinding, startService } from "./live/service.ts";
import type { BenchOptions, Finding } from "./support/measure.ts";

const GOAL_SECONDS = 15;
/** A collector that is this far behind the broker at any time is not holding the rate. */
const MAX_BACKLOG_SECONDS = 1;

export async function measure({ quick, folder }: BenchOptions): Promise<Finding[]> {
  const broker = await startBroker();
  try {
    const project = await makeLiveProject(folder, broker);
    return [
      ...(await collecting(broker, project, quick ? 15 : 90)),
      ...(await serving(broker, project, quick ? 20 : 300)),
    ];
  } finally {
    await broker.stop();
  }
}

async function collecting(broker: Broker, project: string, seconds: number): Promise<Finding[]> {
  const work = `collect 5,000 MQTT messages a second for ${seconds} s`;
  const service = await startService(["collect", "hsl", "--data", "collected"], project);
  const sent = await publishFleet(broker, 5000, seconds, []).finally(service.stop);

  const data = path.join(project, "collected");
  const files = readdirSync(data, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".jsonl"));
  let [landed, backlog] = [0, 0];
  for (const file of files.sort()) {
    for (const line of readFileSync(path.join(data, file), "utf8").trimEnd().split("\n")) {
      backlog = Math.max(backlog, (Date.parse(JSON.parse(line).received_at) - (sent[landed++] ?? 0)) / 1000);
    }
  }
  const measured = `${landed} of ${sent.length} landed, at most ${backlog.toFixed(2)} s behind`;
  const met = landed === sent.length && backlog < MAX_BACKLOG_SECONDS;
  return [{ work, measured, goal: "none lost, and it keeps up", met }, memoryFinding(work, service.megabytes)];
}

async function serving(broker: Broker, project: string, seconds: number): Promise<Finding[]> {
  const work = `serve 1,500 MQTT messages a second for ${seconds} s`;
  const service = await startService(["serve", "--collect", "hsl", "--port", "0", "--data", "served"], project);
  const distinct: number[] = [];
  const waits: number[] = [];
  let visible = 0;
  try {
    const publishing = publishFleet(broker, 1500, seconds, distinct);
    const end = Date.now() + seconds * 1000;
    while (Date.now() < end + 1000 || (visible < distinct.length && Date.now() < end + 4 * GOAL_SECONDS * 1000)) {
      await setTimeout(200);
      visible = await gaugeOf(service, "events_in_marts");
      // Files land and load in order, so the first `visible` events are the ones that show.
      for (const due of distinct.slice(waits.length, visible)) waits.push((Date.now() - due) / 1000);
    }
    await publishing;
  } finally {
    await service.stop();
  }

  waits.sort((a, b) => a - b);
  const [median = Number.NaN, longest = Number.NaN] = [waits[waits.length >> 1], waits.at(-1)];
  const measured = `${visible} of ${distinct.length} events in the marts, after ${median.toFixed(1)} s at the median and ${longest.toFixed(1)} s at most`;
  const met = visible === distinct.length && longest <= GOAL_SECONDS;
  return [{ work, measured, goal: `each within ${GOAL_SECONDS} s`, met }, memoryFinding(work, service.megabytes)];
}
