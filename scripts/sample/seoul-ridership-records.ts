import type { Random } from "./random.ts";
import type { Platform } from "./seoul-stations.ts";

export interface RidershipRecord {
  /** YYYYMM */
  readonly month: string;
  readonly line: string;
  readonly station: string;
  /** YYYYMMDD */
  readonly registered: string;
  /** Entries and exits, by hour of the day. */
  readonly counts: readonly (readonly [number, number])[];
}

// Parts in a thousand of a day's trips, by hour: errands, trips to work and trips home.
const ERRANDS = [5, 0, 0, 0, 1, 14, 22, 34, 44, 50, 54, 58, 64, 66, 66, 72, 76, 78, 72, 60, 54, 50, 42, 18];
const TO_WORK = [0, 0, 0, 0, 2, 40, 110, 280, 370, 150, 40, 8, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
const TO_HOME = [6, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 24, 70, 190, 340, 150, 80, 70, 50, 20];
const SEASONS = [0.9, 0.96, 1.02, 1.06, 1.03, 1, 1.01, 0.94, 1.03, 0.97, 1.05, 1.03];
const COMMUTING_SHARE = 0.5;

/** One month's records. `month` counts from 1 and may run on into later years. */
export function monthRecords(
  platforms: readonly Platform[],
  year: number,
  month: number,
  random: Random,
): RidershipRecord[] {
  const lastDay = new Date(Date.UTC(year, month, 0));
  const scale = lastDay.getUTCDate() * (SEASONS[lastDay.getUTCMonth()] ?? 1);
  return platforms.map(({ name, line, workplace, thousands }) => {
    const trips = (thousands / 2) * scale * (0.97 + 0.06 * random.next());
    const count = (hour: number, leavingForWork: number): number => {
      const commuting = leavingForWork * (TO_WORK[hour] ?? 0) + (1 - leavingForWork) * (TO_HOME[hour] ?? 0);
      const parts = COMMUTING_SHARE * commuting + (1 - COMMUTING_SHARE) * (ERRANDS[hour] ?? 0);
      return Math.round(trips * parts * (0.95 + 0.1 * random.next()));
    };
    return {
      month: compactDate(lastDay).slice(0, 6),
      line,
      station: name,
      registered: compactDate(new Date(Date.UTC(year, month, 3))),
      counts: ERRANDS.map((_, hour) => [count(hour, 1 - workplace), count(hour, workplace)]),
    };
  });
}

function compactDate(date: Date): string {
  return date.toISOString().slice(0, 10).replaceAll("-", "");
}
