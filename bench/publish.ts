import path from "node:path";
import { connectTo, startPostgres } from "../scripts/start-postgres.ts";
import { startBroker } from "../tests/support/broker.ts";
import { repeatInEarlierHours, writeFleet } from "./helsinki/fleet.ts";
import { makeLiveProject } from "./live/project.ts";
import { startService } from "./live/service.ts";
import { timeEvents } from "./live/time-events.ts";
import { type BenchOptions, type Finding, HEADWAY, timeCommand } from "./support/measure.ts";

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
    const timed = await timeEvents(broker, {
      seconds: 90,
      countEvery: 0.5,
      waitAfter: 120,
      count: async () => Number((await client.query(counts)).rows[0].events),
    }).finally(service.stop);
    const stored = fleet.positions.toLocaleString("en");
    return [{ work: `1,500 messages a second to Postgres, on top of ${stored} stored positions`, ...timed }];
  } finally {
    await client.end();
    await Promise.all([broker.stop(), server.stop()]);
  }
}
