/** An instant, in minutes since 1970. */
export type Minute = number;

const MINUTE_MS = 60_000;
const CLOCK = new Intl.DateTimeFormat("sv-SE", { timeZone: "Europe/Berlin", dateStyle: "short", timeStyle: "short" });
/** Formatting is slow, and the offset only changes on the hour. */
const offsetsByHour = new Map<number, number>();

/** A time without a zone, such as `2025-10-14T08:00`, as if it were UTC. */
function onTheClock(local: string): number {
  return Date.parse(`${local.slice(0, 10)}T${local.slice(11, 16)}Z`) / MINUTE_MS;
}

function offsetAt(instant: Minute): number {
  const hour = Math.floor(instant / 60);
  const offset = offsetsByHour.get(hour) ?? onTheClock(CLOCK.format(hour * 60 * MINUTE_MS)) - hour * 60;
  offsetsByHour.set(hour, offset);
  return offset;
}

/** The first and last instant at which Berlin's clocks show `local`. They differ in the hour that autumn repeats. */
function readingsOf(local: string): readonly [Minute, Minute] {
  const shown = onTheClock(local);
  const [summer, winter] = [shown - 120, shown - 60];
  // The hour that spring skips is read as winter time.
  if (offsetAt(summer) !== 120) return [winter, winter];
  return [summer, offsetAt(winter) === 60 ? winter : summer];
}

/** `2025-10-14 08:00` */
export function localTime(instant: Minute): string {
  return new Date((instant + offsetAt(instant)) * MINUTE_MS).toISOString().slice(0, 16).replace("T", " ");
}

/** The instant of a time that a user typed, or undefined if Berlin's clocks never show it. */
export function parseLocalTime(text: string): Minute | undefined {
  const [, day, hour = "", minute] = /^(\d{4}-\d\d-\d\d)[ T](\d\d?):(\d\d)(?::00)?$/.exec(text.trim()) ?? [];
  const local = `${day} ${hour.padStart(2, "0")}:${minute}`;
  if (day === undefined || Number.isNaN(onTheClock(local))) return undefined;
  const [first] = readingsOf(local);
  return localTime(first) === local ? first : undefined;
}

/** The instants of a trip's local times: of the readings that never go backwards, those that take the least time. */
export function instantsAlong(locals: readonly string[]): Minute[] {
  const readings = locals.map(readingsOf);
  const [early, late] = [0, 1].map((start) => {
    let previous = readings[0]?.[start] ?? 0;
    return readings.map(([first, last]) => {
      previous = Math.max(previous, first >= previous ? first : last);
      return previous;
    });
  }) as [Minute[], Minute[]];
  const span = (instants: readonly Minute[]): number => (instants.at(-1) ?? 0) - (instants[0] ?? 0);
  const goesBackwards = late.some((instant, index) => instant !== readings[index]?.[1]);
  return !goesBackwards && span(late) < span(early) ? late : early;
}
