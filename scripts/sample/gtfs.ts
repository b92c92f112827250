import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { strToU8, zipSync } from "fflate";
import { type FeedOptions, gtfsFeed } from "./gtfs-feed.ts";
import { type Route, sampleRoutes } from "./helsinki-network.ts";

/** Four synthetic versions of the feed `hsl`, the last of which the sample's vehicles follow. */
export async function writeSample(dataFolder: string): Promise<void> {
  const now = sampleRoutes();
  const [withdrawn] = sampleRoutes(now.length + 1).slice(-1) as [Route];
  const before = now.slice(0, -1).map((route, index) => (index % 3 === 0 ? asItWas(route) : route));
  // Bus routes had the basic type, and a route that is away in one version returns in the next.
  const earliest = before.slice(0, -2).map((route) => (route.mode === "bus" ? { ...route, routeType: 3 } : route));
  await writeVersion(dataFolder, { routes: [...earliest, withdrawn], date: "2024-08-12", departures: 20 }, "zip");
  await writeVersion(dataFolder, { routes: before.toSpliced(4, 1), date: "2025-01-07", departures: 24 }, "zip");
  await writeFiles(path.join(dataFolder, "gtfs/hsl/2025-06-16"), {
    "routes.txt": gtfsFeed({ routes: before, date: "2025-06-16", departures: 2 })["routes.txt"] as string,
  });
  await writeVersion(dataFolder, { routes: now, date: "2025-08-11", departures: 30 }, "zip");
}

/** One version of the feed `hsl`, of any size. */
export async function writeVersion(dataFolder: string, options: FeedOptions, form: "folder" | "zip"): Promise<void> {
  const files = gtfsFeed(options);
  const feed = path.join(dataFolder, "gtfs/hsl");
  if (form === "folder") return writeFiles(path.join(feed, options.date), files);
  const entries = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]));
  // A zip holds local times, so a local date gives the same bytes in every time zone.
  await writeFiles(feed, { [`${options.date}.zip`]: zipSync(entries, { mtime: new Date(2025, 0, 1, 12) }) });
}

/** The route before its terminus was renamed and the stop before it moved. */
function asItWas(route: Route): Route {
  const stops = route.stops.map((stop, place) => {
    if (place === route.stops.length - 2) return { ...stop, latitude: stop.latitude - 0.0004 };
    return place === route.stops.length - 1 ? { ...stop, name: `Vanha ${stop.name}` } : stop;
  });
  return { ...route, stops };
}

async function writeFiles(folder: string, files: Record<string, string | Uint8Array>): Promise<void> {
  await mkdir(folder, { recursive: true });
  for (const [name, content] of Object.entries(files)) await writeFile(path.join(folder, name), content);
}
