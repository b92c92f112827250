import type { Collector } from "../features/collect/collector.ts";
import { COLLECTORS_FILE, declaredCollectors } from "../features/collect/load-collectors.ts";
import type { DatedFolder } from "../features/compact/compact.ts";
import type { Problem } from "../support/errors.ts";
import { COLLECTOR_PRESETS } from "./collector-presets.ts";
import type { RealtimeCollector } from "./gtfs-realtime-collector.ts";

/** No collector writes these. They have a folder for each snapshot. */
const BERLIN = ["berlin/timetables", "berlin/timetable_changes"];

/** The folders that are compacted by default. Where collectors share one, its files stay as long as any of them asks. */
export function datedFolders(root: string, warn: (problem: Problem) => void): DatedFolder[] {
  const collectors = declaredCollectors(root, COLLECTOR_PRESETS) ?? [];
  const own = [...collectors].flatMap(([name, collector]) => folderOf(collector, name) ?? []);
  return [...new Set([...own.map(({ folder }) => folder), ...BERLIN])].map((folder) => {
    const asked = own.flatMap((each) => (each.folder === folder ? [each.retain ?? Number.POSITIVE_INFINITY] : []));
    const longest = Math.max(...asked);
    if (new Set(asked).size > 1)
      warn({
        place: { file: COLLECTORS_FILE },
        message: `the collectors of ${folder} differ in retain, so the longest holds`,
      });
    return { folder, retain: Number.isFinite(longest) ? longest : undefined };
  });
}

function folderOf(collector: Collector | RealtimeCollector, name: string): DatedFolder | undefined {
  if ("polls" in collector) return collector.polls(name);
  return "folder" in collector ? { folder: collector.folder.replace(/\/$/, ""), retain: collector.retain } : undefined;
}
