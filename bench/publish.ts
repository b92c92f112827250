import path from "node:path";
import { setTimeout } from "node:timers/promises";
import { connectTo, startPostgres } from "../scripts/start-postgres.ts";
import { startBroker } from "../tests/support/broker.ts";
import { repeatInEarlierHours, writeFleet } from "./helsinki/fleet.ts";
import { makeLiveProject } from "./live/project.ts";
import { publishFleet } from "./live/publish-fleet.ts";
import { startService } from "./live/service.ts";
import { type BenchOptions, type Finding, HEADWAY, timeCommand } from "./support/measure.ts";

const GOAL_SECONDS = 15;
const SECONDS = 90;

/** Times a message from the broker to a mart in Postgres, on top of 20 million stored events (2 million if quick). */
export async function measure({ quick, folder }: BenchOptions): Promise<Finding[]> {
  const [broker, server] = await Promise.all([startBroker(), startPostgres({ durable: true })]);
  const client = await connectTo(server.env);
  try {
    const project = await makeLiveProject(folder, broker);
    const fleet = await writeFleet(path.join(project, "served"));
    if (!quick) repeatInEarlierHours(fleet, 9);
    const common = ["--data", "served", "--select", "+tag:helsinki", "--publish", "postgres"];
    await timeCommand([...HEADWAY, "run", ...common], { cwd: project, env: server.env });

    // Some messages are minutes late. The stored ones are far older.
    const since = new Date(Date.now() - 3_600_000).toISOString().slice(0, -1);
    const count = (mart: string): string => `(select count(*) from marts.${mart} where event_at_utc > '${since}')`;
    const counts = `select ${count("fct_helsinki_vehicle_positions")} + ${count("fct_helsinki_stop_events")} as events`;
    const service = await startService(["serve", "--collect", "hsl", "--port", "0", ...common], project, server.env);
    const [distinct, waits]: [number[], number[]] = [[], []];
    try {
      const publishing = publishFleet(broker, 1500, SECONDS, distinct);
      const end = Date.now() + SECONDS * 1000;
      while (Date.now() < end + 1000 || (waits.length < distinct.length && Date.now() < end + 120_000)) {
        await setTimeout(500);
        const visible = Number((await client.query(counts)).rows[0].events);
        for (const due of distinct.slice(waits.length, visible)) waits.push((Date.now() - due) / 1000);
      }
      await publishing;
    } finally {
      await service.stop();
    }

    waits.sort((a, b) => a - b);
    const [median = Number.NaN, longest = Number.NaN] = [waits[waits.length >> 1], waits.at(-1)];
    return [
      {
        work: `1,500 messages a second to Postgres, on top of ${fleet.positions.toLocaleString("en")} stored positions`,
        measured: `${waits.length} of ${distinct.length} events, after ${median.toFixed(1)} s at the median and ${longest.toFixed(1)} s at most`,
        goal: `each within ${GOAL_SECONDS} s`,
        met: waits.length === distinct.length && longest <= GOAL_SECONDS,
      },
    ];
  } finally {
    await client.end();
    await Promise.all([broker.stop(), server.stop()]);
  }
}
