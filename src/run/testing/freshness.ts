import type { SourceNode } from "../../compile/manifest.ts";
import { publishedRelation } from "../../compile/sql/fill-sql.ts";
import type { Reader } from "../../engines/engine.ts";
import { publishedAs, type State } from "../../state/state.ts";
import { HeadwayError, messageOf } from "../../support/errors.ts";
import type { TestResult } from "../events.ts";

/** The time of a source's newest record, or else of its newest loaded file, in milliseconds. Undefined if it is empty. */
export async function newestRecord(reader: Reader, state: State, source: SourceNode): Promise<number | undefined> {
  const { field, timeZone = "UTC" } = source.freshness ?? {};
  if (!field) return publishedAs(state, source.relation)?.loaded?.newest;
  const { columns, rows } = await reader.query(
    `select max(${field}) from ${publishedRelation(source, reader.dialect)} as _source`,
  );
  const [type = "", newest] = [columns[0]?.type, rows[0]?.[0]];
  if (!/^(date|timestamp)/.test(type))
    throw new HeadwayError(`loaded_at_field is ${type}; it must be a date or timestamp`);
  if (!newest) return undefined;
  if (type === "timestamptz") return Date.parse(newest);
  const asUtc = Date.parse(type === "date" ? newest : `${newest}Z`);
  return asUtc - zoneOffset(timeZone, asUtc - zoneOffset(timeZone, asUtc));
}

export async function checkFreshness(reader: Reader, state: State, source: SourceNode): Promise<TestResult> {
  const { warnAfterSeconds = Number.POSITIVE_INFINITY, errorAfterSeconds } = source.freshness ?? {};
  const about = {
    id: `freshness_${source.area}_${source.name}`,
    kind: "freshness",
    place: source.place,
    subject: source.id,
  } as const;
  try {
    const newest = await newestRecord(reader, state, source);
    if (newest === undefined)
      return { ...about, status: errorAfterSeconds === undefined ? "warn" : "fail", message: "the source is empty" };
    const ageSeconds = Math.round((Date.now() - newest) / 1000);
    const isStale = errorAfterSeconds !== undefined && ageSeconds > errorAfterSeconds;
    if (!isStale && ageSeconds <= warnAfterSeconds) return { ...about, status: "pass", ageSeconds };
    const limit = isStale ? errorAfterSeconds : warnAfterSeconds;
    const message = `the source is stale: its newest record is ${inWords(ageSeconds)} old, and the limit is ${inWords(limit)}`;
    return { ...about, status: isStale ? "fail" : "warn", ageSeconds, message };
  } catch (error) {
    return { ...about, status: "error", message: messageOf(error) };
  }
}

function zoneOffset(timeZone: string, moment: number): number {
  const name = new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" }).format(moment);
  const [, sign, hours = 0, minutes = 0] = /GMT([+-])(\d\d):(\d\d)/.exec(name) ?? [];
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}

function inWords(seconds: number): string {
  const [unit, size] = Object.entries({ days: 86_400, h: 3600, min: 60 }).find(([, size]) => seconds >= 2 * size) ?? [
    "s",
    1,
  ];
  return `${Math.round((seconds / size) * 10) / 10} ${unit}`;
}
