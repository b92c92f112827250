import type { Network, Station } from "./berlin-network.ts";
import { type Call, DAY, stamp, type Trip, tripsOfDay } from "./berlin-trips.ts";

export interface FeedFile {
  readonly folder: "timetables" | "timetable_changes";
  /** Such as `2510140800/bellevue_timetable.xml`. */
  readonly name: string;
  readonly text: string;
}

/** What the marts must show for the trips, counted as they are written. */
export interface Totals {
  plannedStops: number;
  cancelledStops: number;
  unplannedStops: number;
  departureDelayMinutes: number;
}

export interface Period {
  readonly network: Network;
  /** Such as `2025-10-14`. */
  readonly firstDay: string;
  readonly days: number;
  /** 15 in the real data. */
  readonly changeEveryMinutes: number;
}

const HEAD = "<?xml version='1.0' encoding='utf-8'?>\n";

/** Each day's snapshot files, and the totals of all trips that have started by its end. */
export function* feedDays(period: Period): Generator<{ day: number; files: FeedFile[]; totals: Totals }> {
  const { network, changeEveryMinutes } = period;
  const first = Date.parse(period.firstDay) / 60_000;
  const end = first + period.days * DAY;
  const collected = new Map(network.stations.map((station) => [station.xmlName, station]));
  const totals: Totals = { plannedStops: 0, cancelledStops: 0, unplannedStops: 0, departureDelayMinutes: 0 };
  // Records wait here for their file, which may be the next day's.
  const pending = new Map<string, string>();
  const file = (kind: string, station: Station, at: number, every: number, record: string): void => {
    const key = `${kind} ${at - (at % every)} ${station.name}`;
    pending.set(key, (pending.get(key) ?? "") + record);
  };

  for (let day = first; day < end; day += DAY) {
    for (const trip of tripsOfDay(network, day)) {
      if ((trip.calls.at(-1)?.arrives ?? 0) >= end) continue;
      trip.calls.forEach((call, index) => {
        const station = collected.get(trip.path[index] ?? "");
        if (!station) return;
        // A stop whose arrival and departure straddle the hour stands in two plan files.
        const hours = new Set([call.arrives, call.departs].flatMap((at) => (at === undefined ? [] : at - (at % 60))));
        for (const hour of trip.unplanned ? [] : hours) file("timetable", station, hour, 60, planRecord(trip, index));
        for (const [at, record] of changeRecords(trip, index, station)) {
          file("change", station, at, changeEveryMinutes, record);
        }
        count(totals, trip, call);
      });
    }
    const files = [
      ...snapshots(network, pending, "timetable", day, 60),
      ...snapshots(network, pending, "change", day, changeEveryMinutes),
    ];
    yield { day, files, totals: { ...totals } };
  }
}

function count(totals: Totals, trip: Trip, call: Call): void {
  if (trip.unplanned === "extra") totals.unplannedStops += 1;
  if (trip.unplanned) return;
  totals.plannedStops += 1;
  if (call.cancelled) totals.cancelledStops += 1;
  else if (call.departs !== undefined) totals.departureDelayMinutes += call.delay ?? 0;
}

function* snapshots(
  network: Network,
  pending: Map<string, string>,
  kind: string,
  day: number,
  every: number,
): Generator<FeedFile> {
  for (let at = day; at < day + DAY; at += every) {
    const snapshot = stamp(at);
    for (const station of network.stations) {
      const key = `${kind} ${at} ${station.name}`;
      const records = pending.get(key);
      pending.delete(key);
      const root = `station="${station.xmlName}"${kind === "change" ? ` eva="${station.evas[0]}"` : ""}`;
      yield {
        folder: kind === "change" ? "timetable_changes" : "timetables",
        name: `${snapshot}/${station.name.toLowerCase().replace(/[^a-z0-9-]/g, "_")}_${kind}.xml`,
        text: HEAD + (records ? `<timetable ${root}>\n${records}</timetable>` : "<timetable />"),
      };
    }
  }
}

/** The `ar` and `dp` elements of a call, with the attributes that `describe` gives for each. */
function events(trip: Trip, index: number, describe: (due: number, path: string) => string): string {
  const { arrives, departs } = trip.calls[index] as Call;
  const line = trip.line.line ? ` l="${trip.line.line}"` : "";
  const element = (name: string, due: number | undefined, path: readonly string[]): string =>
    due === undefined ? "" : `    <${name} ${describe(due, path.join("|"))}${line} />\n`;
  return element("ar", arrives, trip.path.slice(0, index)) + element("dp", departs, trip.path.slice(index + 1));
}

function planned(trip: Trip, index: number): string {
  const { category, operator } = trip.line;
  const label = `    <tl t="${trip.unplanned ? "e" : "p"}" o="${operator}" c="${category}" n="${trip.number}" />\n`;
  return label + events(trip, index, (due, path) => `pt="${stamp(due)}" pp="${trip.platform}" ppth="${path}"`);
}

function planRecord(trip: Trip, index: number): string {
  return `  <s id="${trip.id}-${index + 1}">\n${planned(trip, index)}  </s>\n`;
}

/** The deltas for a call, oldest first, each with the time at which it is seen. */
function changeRecords(trip: Trip, index: number, station: Station): [number, string][] {
  const { arrives, departs, delay, cancelled, newPlatform } = trip.calls[index] as Call;
  const due = arrives ?? departs ?? 0;
  const { announced } = trip;
  const changed = (attributes: string): string => events(trip, index, () => attributes);
  const lateBy = (minutes: number): string => events(trip, index, (at) => `ct="${stamp(at + minutes)}"`);
  const message = `    <m id="r${trip.number}${index}" t="d" c="43" ts="${stamp(due - 5)}" />\n`;

  const deltas: [number, string][] = [];
  if (trip.unplanned === "extra") deltas.push([due - 210, planned(trip, index)]);
  const revoked = announced !== undefined && !trip.calls.some((call) => call.cancelled);
  if (announced !== undefined && (cancelled || revoked))
    deltas.push([announced, changed(`cs="c" clt="${stamp(announced)}"`)]);
  if (revoked) deltas.push([announced + 15, changed(`cs="p" clt="${stamp(announced)}"`)]);
  if (delay !== undefined && delay > 2) deltas.push([due - 30, lateBy(delay - 2)]);
  if (delay !== undefined) deltas.push([due, (delay > 5 ? message : "") + lateBy(delay)]);
  if (newPlatform) deltas.push([due, changed(`cp="${trip.platform + 2}"`)]);
  return deltas.map(([at, body]) => [
    at,
    `  <s id="${trip.id}-${index + 1}" eva="${station.evas[0]}">\n${body}  </s>\n`,
  ]);
}
