const SECONDS: Readonly<Record<string, number>> = { ms: 0.001, s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };
const DURATION = /^(\d+(?:\.\d+)?)\s*(ms|s|sec|seconds?|m|min|minutes?|h|hours?|d|days?|w|weeks?)$/;

/** The seconds in `30s`, `10 minutes` or `2 days`; undefined for anything else. */
export function parseDuration(text: string): number | undefined {
  const [, count, unit = ""] = DURATION.exec(text.trim().toLowerCase()) ?? [];
  const factor = SECONDS[unit === "ms" ? unit : unit.charAt(0)];
  return factor === undefined ? undefined : Number(count) * factor;
}
