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
  const record = (start: string, seconds: number, secondsBetweenPositions: number): FleetMessage[] => [
    ...fleetMessages({
      start: new Date(start),
      seconds,
      secondsBetweenPositions,
      vehicles: duties.length,
      routes: duties,
      shareOnRoad: (hour) => Math.min(1, (hour > 6 && hour < 21 ? 0.55 : 0.34) + 0.5 * rushLevel(hour)),
    }),
  ];
  const day = record("2025-09-16T05:30:00+03:00", 19 * 3600, 120);
  // Denser, so that the latest window ranks its routes. It overlaps the day, and ends with messages that do not count.
  const night = record("2025-09-17T00:30:00+03:00", 300, 30);
  const nightLines = [...day.slice(-10), ...night, ...night.slice(-4).flatMap(offJourney)].map(asJsonLine);
  const packed = gzipSync(strToU8(day.map(asLine).join("")), { level: 9, mtime: 0 });
  const folder = path.join(dataFolder, "helsinki/hfp");
  await mkdir(folder, { recursive: true });
  await writeFile(path.join(folder, "synthetic_2025-09-16.txt.gz"), packed);
  await writeFile(path.join(folder, "synthetic_2025-09-17.jsonl"), nightLines.join(""));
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
