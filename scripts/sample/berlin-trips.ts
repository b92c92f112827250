import type { Line, Network } from "./berlin-network.ts";
import { type Random, seededRandom } from "./random.ts";

/** Times are minutes on the local clock, counted from 1970. */
export const DAY = 24 * 60;

export interface Call {
  readonly arrives?: number;
  readonly departs?: number;
  /** Absent where no changed time is reported. */
  readonly delay?: number;
  readonly cancelled: boolean;
  readonly newPlatform: boolean;
}

export interface Trip {
  /** The stop ids without their index. */
  readonly id: string;
  readonly line: Line;
  readonly number: number;
  readonly platform: number;
  readonly path: readonly string[];
  readonly calls: readonly Call[];
  /** When a cancellation was announced. If no call is cancelled, it was revoked. */
  readonly announced?: number;
  /** In no plan file: an extra train, or one whose changes are orphans. */
  readonly unplanned?: "extra" | "orphan";
}

const stamps = new Map<number, string>();

/** `2510140800`, as the feed writes times. */
export function stamp(minute: number): string {
  const text = stamps.get(minute) ?? new Date(minute * 60_000).toISOString().slice(2, 16).replace(/\D/g, "");
  stamps.set(minute, text);
  return text;
}

/** The trips that start on a day. They depend on nothing but the day. */
export function tripsOfDay({ lines }: Network, day: number): Trip[] {
  const random = seededRandom(day);
  const weekend = [0, 6].includes(new Date(day * 60_000).getUTCDay());
  const trips: Trip[] = [];
  for (const [index, line] of lines.entries()) {
    const trouble = (weekend ? 0.7 : 1) * (random.chance(0.12) ? 2.2 : 0.7 + random.next() * 0.6);
    for (const direction of [0, 1]) {
      let minute = 4 * 60 + ((index * 29 + direction * 11) % line.everyMinutes);
      for (let run = 0; minute < DAY; run++) {
        const rush = !weekend && [7, 8, 16, 17].includes(Math.floor(minute / 60));
        const number = (index + 1) * 1000 + run * 2 + direction;
        trips.push(makeTrip(random, line, number, day + minute, trouble * (rush ? 1.5 : 1)));
        minute += rush && line.category === "S" ? line.everyMinutes / 2 : line.everyMinutes;
      }
    }
  }
  return trips;
}

function makeTrip(random: Random, line: Line, number: number, start: number, trouble: number): Trip {
  const path = number % 2 ? line.path.toReversed() : line.path;
  const fate = random.next();
  // From this call on the trip is cancelled: all of it, or its second half.
  const cutAt = fate < 0.025 * trouble ? 0 : fate < 0.05 * trouble ? path.length >> 1 : path.length;
  const late = random.chance(Math.min(0.9, (0.2 + line.lateness / 30) * trouble));
  let delay = late ? Math.min(75, Math.round(line.lateness * trouble * 3 * random.next() * random.next()) + 1) : 0;
  const calls = path.map((_, index): Call => {
    const at = start + index * line.hopMinutes + (index >> 1);
    if (late) delay = Math.max(0, delay + random.pick([-1, 0, 0, 1]));
    return {
      arrives: index > 0 ? at : undefined,
      departs: index < path.length - 1 ? at + (index % 2) : undefined,
      delay: random.chance(late ? 0.9 : 0.25) ? delay : undefined,
      cancelled: index >= cutAt,
      newPlatform: random.chance(0.01),
    };
  });
  return {
    // Like the real ones: up to 19 digits, perhaps negative, and the same each day.
    id: `${BigInt.asIntN(64, BigInt(number) * 0x9e3779b97f4a7c15n)}-${stamp(start)}`,
    line,
    number,
    platform: 1 + (number % 2),
    path,
    calls,
    announced: cutAt < path.length || fate > 0.992 ? start - random.int(20, 200) : undefined,
    unplanned: random.chance(0.012) ? random.pick(["extra", "orphan"] as const) : undefined,
  };
}
