import { createWriteStream } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { gzipSync, strToU8 } from "fflate";
import { type FleetMessage, type FleetOptions, fleetMessages, rushLevel } from "./helsinki-fleet.ts";
import { sampleRoutes } from "./helsinki-network.ts";

/** One synthetic operating day of a small fleet that reports every two minutes, in both forms of log. */
export async function writeSample(dataFolder: string): Promise<void> {
  const routes = sampleRoutes();
  // Vehicles take these routes in turn, so the first routes get the most.
  const duties = [10, 8, 6, 3, 2, 1].flatMap((count) => routes.slice(0, count));
  const messages = [
    ...fleetMessages({
      start: new Date("2025-09-16T05:30:00+03:00"),
      seconds: 19 * 3600,
      vehicles: duties.length,
      routes: duties,
      secondsBetweenPositions: 120,
      shareOnRoad: (hour) => Math.min(1, (hour > 6 && hour < 21 ? 0.55 : 0.34) + 0.5 * rushLevel(hour)),
    }),
  ];
  const folder = path.join(dataFolder, "helsinki/hfp");
  await mkdir(folder, { recursive: true });
  // The two recordings overlap, and the second ends with messages that do not count.
  const day = messages.slice(0, -30).map(asLine).join("");
  const last = messages.slice(-40);
  const night = [...last, ...last.slice(-4).flatMap(offJourney)].map(asJsonLine).join("");
  await writeFile(path.join(folder, "synthetic_2025-09-16.txt.gz"), gzipSync(strToU8(day), { level: 9, mtime: 0 }));
  await writeFile(path.join(folder, "synthetic_2025-09-17.jsonl"), night);
}

/** Writes fleet traffic of any size as `received topic payload` lines, and shows each message to `onMessage`. */
export async function writeFleetLog(
  file: string,
  options: FleetOptions,
  onMessage: (message: FleetMessage) => void = () => {},
): Promise<void> {
  function* pieces(): Generator<string> {
    let piece = "";
    for (const message of fleetMessages(options)) {
      onMessage(message);
      piece += asLine(message);
      if (piece.length < 1 << 20) continue;
      yield piece;
      piece = "";
    }
    yield piece;
  }
  await mkdir(path.dirname(file), { recursive: true });
  await pipeline(pieces(), createWriteStream(file));
}

function asLine({ receivedAt, topic, payload }: FleetMessage): string {
  return `${receivedAt.toISOString()} ${topic} ${payload}\n`;
}

function asJsonLine({ receivedAt, topic, payload }: FleetMessage): string {
  return `{"received_at":"${receivedAt.toISOString()}","topic":${JSON.stringify(topic)},"payload":${payload}}\n`;
}

/** The same message for the vehicle's next journey, and from a dead run, whose topic ends at the vehicle. */
function offJourney(message: FleetMessage): FleetMessage[] {
  const deadRun = message.topic.replace("journey", "deadrun").split("/").slice(0, 9).join("/");
  return [message.topic.replace("ongoing", "upcoming"), deadRun].map((topic) => ({ ...message, topic }));
}
