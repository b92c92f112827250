import type { SiteMetric } from "../site-data.ts";

const FORMATS: Record<SiteMetric["format"], { format(value: `${number}`): string }> = {
  clock: { format: formatClock },
  integer: new Intl.NumberFormat("en", { maximumFractionDigits: 0, signDisplay: "negative" }),
  decimal: new Intl.NumberFormat("en", { minimumFractionDigits: 1, maximumFractionDigits: 1, signDisplay: "negative" }),
  percent: new Intl.NumberFormat("en", { style: "percent", minimumFractionDigits: 1, maximumFractionDigits: 1 }),
};
const SHORT = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 3 });

const NO_VALUE = "–";

/** Takes a cell's exact text, so that an integer past 2^53 keeps its digits. */
export function formatValue(value: unknown, format: SiteMetric["format"] = "integer"): string {
  if (typeof value !== "string" && typeof value !== "number") return NO_VALUE;
  return Number.isFinite(Number(value)) ? FORMATS[format].format(value as `${number}`) : NO_VALUE;
}

export function formatTick(value: number, format: SiteMetric["format"]): string {
  if (format === "clock") return formatClock(value);
  return format === "percent" ? `${SHORT.format(value * 100)}%` : SHORT.format(value);
}

/** A dimension's value. A timestamp loses the parts that are zero. */
export function formatKey(cell: string | null | undefined): string {
  if (cell === null || cell === undefined) return "(none)";
  const [, day, time] = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d):00$/.exec(cell) ?? [];
  if (!day) return cell;
  return time === "00:00" ? day : `${day} ${time}`;
}

/** Hours after midnight as a clock shows them. A service day can run past 24:00. */
function formatClock(hours: number | string): string {
  const minutes = Math.floor(Math.round(Number(hours) * 3600) / 60);
  return [Math.floor(minutes / 60), (minutes + 1440) % 60].map((part) => String(part).padStart(2, "0")).join(":");
}

export function numberOf(cell: string | null | undefined): number | null {
  return cell && Number.isFinite(Number(cell)) ? Number(cell) : null;
}

export function formatInstant(iso: string): string {
  return `${iso.slice(0, 10)} ${iso.slice(11, 16)} UTC`;
}

export function formatSeconds(seconds: number): string {
  return seconds < 1 ? `${Math.max(1, Math.round(seconds * 1000))} ms` : `${seconds.toFixed(1)} s`;
}
