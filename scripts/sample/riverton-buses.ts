// Riverton's buses on one day. A late bus finds more riders at each stop and falls further behind, while the next one
// finds fewer and catches up. So buses bunch where they run often.
import type { Random } from "./random.ts";
import type { PollMessage } from "./realtime-poll.ts";
import { clockOf, SECONDS_BETWEEN_STOPS, type TownLine, tripId } from "./riverton-network.ts";

export interface BusRun {
  readonly line: TownLine;
  /** Seconds into the day. */
  readonly start: number;
  readonly date: string;
  /** Seconds since 1970. */
  readonly dayStart: number;
  /** When it reaches each stop, in seconds since 1970. None if it is cancelled. */
  readonly times: readonly number[];
}

/** Seconds of boarding for each second by which the gap ahead is longer than planned, on a route with many riders. */
const BOARDING = 0.13;

/** `date` must be in summer time. */
export function runBuses(lines: readonly TownLine[], date: string, isWet: boolean, random: Random): BusRun[] {
  const dayStart = Date.parse(`${date}T00:00:00+02:00`) / 1000;
  return lines.flatMap((line) => {
    const boarding = line.headway <= 600 ? BOARDING : 0;
    let ahead: readonly number[] = [];
    return line.starts.map((start) => {
      if (!boarding && random.chance(0.04)) return { line, start, date, dayStart, times: [] };
      let at = dayStart + start + random.int(0, 40) + (random.chance(0.2) ? random.int(60, 150) : 0);
      const times = line.stops.map((stop, place) => {
        const before = ahead[place];
        const here = Math.max(at, (before ?? 0) + 15);
        const extraRiders = before ? boarding * (here - before - line.headway) : 0;
        const traffic = (stop.id === "centre" ? 60 : -5) + (isWet ? 9 : 0) + random.int(-12, 12);
        at = here + SECONDS_BETWEEN_STOPS + traffic + Math.round(Math.max(-30, Math.min(60, extraRiders)));
        return here;
      });
      ahead = times;
      return { line, start, date, dayStart, times };
    });
  });
}

/** A run's trip update, from `notice` seconds before it starts until it ends. Far stops are predicted from its delay. */
export function tripUpdateAt(run: BusRun, now: number, notice: number): PollMessage[] {
  const { line, times } = run;
  const first = run.dayStart + run.start;
  if (now < first - notice || now >= (times.at(-1) ?? first + 600)) return [];
  const planned = (place: number): number => first + place * SECONDS_BETWEEN_STOPS;
  const next = times.findIndex((time) => time > now);
  const lateness = next > 0 ? (times[next] as number) - planned(next) : 0;
  const stop_time_update = line.stops.slice(next < 0 ? line.stops.length : next).map(({ id }, ahead) => {
    const place = next + ahead;
    const actual = times[place] as number;
    const time = actual <= now + 120 ? actual : Math.max(now + 121, planned(place) + lateness);
    const event = { delay: time - planned(place), time, uncertainty: 0 };
    return { stop_sequence: place + 1, arrival: event, departure: event, stop_id: id, schedule_relationship: 0 };
  });
  return [{ id: tripId(line, run.start), trip_update: { trip: descriptorOf(run), stop_time_update } }];
}

export function positionAt(run: BusRun, now: number): PollMessage[] {
  const next = run.times.findIndex((time) => time > now);
  const [from, to] = [run.line.stops[next - 1], run.line.stops[next]];
  if (!from || !to) return [];
  const [left = 0, arrives = 0] = run.times.slice(next - 1);
  const share = (now - left) / (arrives - left);
  const position = {
    latitude: from.latitude + share * (to.latitude - from.latitude),
    longitude: from.longitude + share * (to.longitude - from.longitude),
  };
  const id = `bus ${run.line.route}${run.line.direction}${Math.floor(run.start / run.line.headway) % 10}`;
  return [{ id, vehicle: { trip: descriptorOf(run), position, timestamp: now, stop_id: to.id, vehicle: { id } } }];
}

function descriptorOf({ line, start, date, times }: BusRun): PollMessage {
  return {
    trip_id: tripId(line, start),
    start_time: clockOf(start),
    start_date: date.replaceAll("-", ""),
    schedule_relationship: times.length ? 0 : 3,
    route_id: line.route,
  };
}
