import path from "node:path";
import { strToU8, zipSync } from "fflate";
import { writeFiles } from "../write-files.ts";
import { type FeedOptions, gtfsFeed } from "./gtfs-feed.ts";
import { type Route, sampleRoutes } from "./helsinki-network.ts";

/** Four synthetic versions of the feed `hsl`, the last of which the sample's vehicles follow. */
export function writeSample(dataFolder: string): void {
  const now = sampleRoutes();
  const [withdrawn] = sampleRoutes(now.length + 1).slice(-1) as [Route];
  const before = now.slice(0, -1).map((route, index) => (index % 3 === 0 ? asItWas(route) : route));
  // Bus routes had the basic type, and a route that is away in one version returns in the next.
  const earliest = before.slice(0, -2).map((route) => (route.mode === "bus" ? { ...route, routeType: 3 } : route));
  writeVersion(dataFolder, { routes: [...earliest, withdrawn], date: "2024-08-12", departures: 20 });
  writeVersion(dataFolder, { routes: before.toSpliced(4, 1), date: "2025-01-07", departures: 24 });
  writeFiles(path.join(dataFolder, "gtfs/hsl/2025-06-16"), {
    "routes.txt": gtfsFeed({ routes: before, date: "2025-06-16", departures: 2 })["routes.txt"] as string,
  });
  writeVersion(dataFolder, { routes: now, date: "2025-08-11", departures: 30 });
}

/** One version of the feed `hsl`, of any size. */
export function writeVersion(dataFolder: string, options: FeedOptions): void {
  const files = gtfsFeed(options);
  const feed = path.join(dataFolder, "gtfs/hsl");
  const entries = Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]));
  // A zip holds local times, so a local date gives the same bytes in every time zone.
  writeFiles(feed, { [`${options.date}.zip`]: zipSync(entries, { mtime: new Date(2025, 0, 1, 12) }) });
}

/** The route before its terminus was renamed and the stop before it moved. */
function asItWas(route: Route): Route {
  const stops = route.stops.map((stop, place) => {
    if (place === route.stops.length - 2) return { ...stop, latitude: stop.latitude - 0.0004 };
    return place === route.stops.length - 1 ? { ...stop, name: `Vanha ${stop.name}` } : stop;
  });
  return { ...route, stops };
}
