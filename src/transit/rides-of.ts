import { instantsAlong, type Minute } from "./berlin-clock.ts";
import type { Halt, Ride } from "./earliest-arrival.ts";

/** One end of a row of berlin_connections. */
export interface HopEnd {
  readonly station: number;
  /** Local time. */
  readonly planned: string;
  readonly delay?: number;
  readonly cancelled: boolean;
  readonly unplanned: boolean;
  readonly estimated: boolean;
  /** Passengers may get on or off. */
  readonly open: boolean;
}

export interface Hop {
  readonly trip: string;
  /** On the trip's course with added stops, which takes the place of its planned one. */
  readonly diverted: boolean;
  readonly line: string;
  readonly train?: string;
  readonly plannedPlatform?: string;
  readonly changedPlatform?: string;
  readonly departure: HopEnd;
  readonly arrival: HopEnd;
  /** On a trip's last hop: the trip as which the train runs on. */
  readonly continuesAs?: string;
}

export interface TimedHalt extends Halt {
  readonly hop: Hop;
  readonly end: HopEnd;
  /** Minutes behind the plan. */
  readonly late: number;
}

export interface RideOptions {
  /** Use changed times and unplanned trains, and leave out what is cancelled. */
  readonly actual: boolean;
  /** Use calls whose times are estimated. */
  readonly estimates: boolean;
}

/** What passengers can ride, from hops that are in running order within each trip. */
export function ridesOf(hops: readonly Hop[], { actual, estimates }: RideOptions): Ride<TimedHalt>[] {
  const divertedTrips = new Set(actual ? hops.filter((hop) => hop.diverted).map((hop) => hop.trip) : []);
  return vehicleRuns(hops.filter((hop) => hop.diverted === divertedTrips.has(hop.trip)))
    .flatMap((run) => stretches(plannedHalts(run), (end) => !(actual ? end.cancelled : end.unplanned)))
    .map((halts) =>
      (actual ? delayed(halts) : halts)
        .filter(({ end }) => end.open && (estimates || !end.estimated))
        .map((halt) => (halt.end === halt.hop.arrival ? { arrival: halt } : { departure: halt })),
    );
}

/** Each trip's hops, followed by those of the trips as which its train runs on. */
function vehicleRuns(hops: readonly Hop[]): Hop[][] {
  const trips = new Map<string, Hop[]>();
  for (const hop of hops) {
    if (!trips.has(hop.trip)) trips.set(hop.trip, []);
    trips.get(hop.trip)?.push(hop);
  }
  for (const run of trips.values()) {
    for (let last = run.at(-1); last?.continuesAs !== undefined; last = run.at(-1)) {
      const next = trips.get(last.continuesAs);
      if (!next || next === run || next[0]?.departure.station !== last.arrival.station) break;
      run.push(...next);
      trips.delete(last.continuesAs);
    }
  }
  return [...trips.values()];
}

/** Departures and arrivals in turn. */
function plannedHalts(run: readonly Hop[]): TimedHalt[] {
  const ends = run.flatMap((hop) => [hop.departure, hop.arrival].map((end) => ({ hop, end })));
  const instants = instantsAlong(ends.map(({ end }) => end.planned));
  return ends.map(({ hop, end }, index) => ({
    station: end.station,
    at: instants[index] as Minute,
    hop,
    end,
    late: 0,
  }));
}

/** The halts that happen. A train passes a call that is wholly left out; where half of one is, it ends or starts. */
function stretches(halts: readonly TimedHalt[], happens: (end: HopEnd) => boolean): TimedHalt[][] {
  const found: TimedHalt[][] = [[]];
  halts.forEach((halt, index) => {
    if (!happens(halt.end)) return;
    const isDeparture = index % 2 === 0;
    const otherHalf = halts[isDeparture ? index - 1 : index + 1];
    const isEnd = otherHalf !== undefined && !happens(otherHalf.end);
    if (isEnd && isDeparture) found.push([]);
    found.at(-1)?.push(halt);
    if (isEnd && !isDeparture) found.push([]);
  });
  return found;
}

/**
 * The halts at their changed times, which never go backwards. Most have no report: a late train then cuts its wait at
 * a station short but not its running time, unless a later report shows that it caught up.
 */
function delayed(halts: readonly TimedHalt[]): TimedHalt[] {
  const reported = halts.map(({ at, end }) => (end.delay === undefined ? undefined : at + end.delay));
  let previous = { at: Number.NEGATIVE_INFINITY, late: 0 };
  return halts.map((halt, index) => {
    const carried = halt.end === halt.hop.arrival ? Math.max(previous.late, 0) : 0;
    const nextReport = reported.slice(index).find((at) => at !== undefined) ?? Number.POSITIVE_INFINITY;
    const at = Math.max(previous.at, reported[index] ?? Math.min(halt.at + carried, nextReport));
    previous = { at, late: at - halt.at };
    return { ...halt, ...previous };
  });
}
