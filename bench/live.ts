import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import { type Broker, startBroker } from "../tests/support/broker.ts";
import { gaugeOf, makeLiveProject } from "./live/project.ts";
import { publishFleet } from "./live/publish-fleet.ts";
import { memoryFinding, startService } from "./live/service.ts";
import { timeEvents } from "./live/time-events.ts";
import type { BenchOptions, Finding } from "./support/measure.ts";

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
  const count = (): Promise<number> => gaugeOf(service, "events_in_marts");
  const timed = await timeEvents(broker, { seconds, countEvery: 0.2, waitAfter: 60, count }).finally(service.stop);
  return [{ work, ...timed }, memoryFinding(work, service.megabytes)];
}
