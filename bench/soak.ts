import { writeFileSync } from "node:fs";
import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { startBroker } from "../tests/support/broker.ts";
import { gaugeOf, makeLiveProject } from "./live/project.ts";
import { publishFleet } from "./live/publish-fleet.ts";
import { startService } from "./live/service.ts";
import type { BenchOptions, Finding } from "./support/measure.ts";

const FAULTS = 12;
const MAX_GROWTH = 1.05;

/** Serves for an hour (ten minutes if quick). Twelve times, the broker restarts and a file lands that cannot be read. */
export async function measure({ quick, folder }: BenchOptions): Promise<Finding[]> {
  const minutes = quick ? 10 : 60;
  const broker = await startBroker();
  const project = await makeLiveProject(folder, broker);
  const service = await startService(["serve", "--collect", "hsl", "--port", "0", "--data", "served"], project);
  const distinct: number[] = [];
  const period = (minutes * 60) / FAULTS;
  const eachSecond = async (second: number): Promise<void> => {
    if (second % period !== period / 2) return;
    writeFileSync(path.join(project, `served/helsinki/hfp/cut_${second}.jsonl.gz`), Buffer.from([0x1f, 0x8b, 8, 0]));
    await broker.stop();
    await broker.restart();
    await broker.listen();
  };
  let [visible, setAside, behind, megabytes] = [0, 0, 0, [0]];
  try {
    const due = await publishFleet(broker, 1500, minutes * 60, distinct, { qos: 1, eachSecond });
    behind = (Date.now() - (due.at(-1) ?? 0)) / 1000;
    megabytes = [...service.megabytes];
    for (const end = Date.now() + 120_000; visible < distinct.length && Date.now() < end; await setTimeout(1000))
      visible = await gaugeOf(service, "events_in_marts");
    setAside = await gaugeOf(service, "quarantined_files");
  } finally {
    await service.stop().finally(broker.stop);
  }

  const sixth = megabytes.length / 6;
  const [early = 0, late = 0] = [1, 5].map((part) => Math.max(...megabytes.slice(part * sixth, (part + 1) * sixth)));
  const work = `serve 1,500 MQTT messages a second for ${minutes} minutes, with ${FAULTS} broker restarts and bad files`;
  return [
    {
      work,
      measured: `${visible} of ${distinct.length} events in the marts; ${setAside} files set aside`,
      against: `the last was sent ${behind.toFixed(1)} s after its time`,
      goal: "none lost, at that rate",
      met: visible === distinct.length && setAside === FAULTS && behind < 10,
    },
    {
      work: "its memory",
      measured: `${early.toFixed(0)} MB in the second sixth of the time, ${late.toFixed(0)} MB in the last`,
      goal: `at most ${MAX_GROWTH} times`,
      met: late <= early * MAX_GROWTH,
    },
  ];
}
