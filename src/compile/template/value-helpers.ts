import { CallError, Fragment, joined } from "./fragment.ts";

export interface Helper<Context> {
  /** The least and the most positional arguments. */
  readonly arity: readonly [number, number];
  /** The named arguments that it takes. Any, if `"any"`. */
  readonly named?: readonly string[] | "any";
  call(
    values: readonly unknown[],
    named: Readonly<Record<string, unknown>>,
    context: Context,
    body?: Fragment,
  ): unknown;
}

const MAX_RANGE = 100_000;

export function isTruthy(value: unknown): boolean {
  const known = plain(value);
  return Array.isArray(known) ? known.length > 0 : Boolean(known);
}

/** A macro's result counts as text wherever it holds no relation. */
export function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  return value instanceof Fragment ? (value.text ?? value) : value;
}

export function asText(value: unknown): string {
  const known = plain(value);
  if (typeof known === "string" || typeof known === "number") return String(known);
  throw new CallError(`expected text, not ${kindOf(known)}`);
}

function asNumber(value: unknown): number {
  const text = asText(value);
  if (text.trim() === "" || !Number.isFinite(Number(text))) throw new CallError(`expected a number, not "${text}"`);
  return Number(text);
}

function asList(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  throw new CallError(`expected a list, not ${kindOf(value)}`);
}

export function kindOf(value: unknown): string {
  if (value instanceof Fragment) return "SQL";
  if (Array.isArray(value)) return "a list";
  return typeof value === "object" && value !== null ? "a mapping" : (JSON.stringify(value) ?? "nothing");
}

export function property(value: unknown, key: string): unknown {
  if (typeof value !== "object" || value === null || value instanceof Fragment) return undefined;
  return Object.hasOwn(value, key) ? (value as Record<string, unknown>)[key] : undefined;
}

function range([from, to]: readonly unknown[]): number[] {
  const length = Math.max(0, asNumber(to) - asNumber(from));
  if (length > MAX_RANGE) throw new CallError(`a range holds at most ${MAX_RANGE} numbers`);
  return Array.from({ length }, (_, i) => asNumber(from) + i);
}

/** Splits at commas, except those inside brackets, so that `a, coalesce(b, c)` has two items. */
function splitItems(value: unknown): readonly unknown[] {
  if (Array.isArray(value)) return value;
  const items = [""];
  let depth = 0;
  for (const [token] of asText(value).matchAll(/'[^']*'|"[^"]*"|[\s\S]/g)) {
    if (token === "(") depth++;
    if (token === ")") depth--;
    if (token === "," && depth === 0) items.push("");
    else items[items.length - 1] += token;
  }
  return items.map((item) => item.trim()).filter(Boolean);
}

function same([a, b]: readonly unknown[]): boolean {
  return JSON.stringify(plain(a)) === JSON.stringify(plain(b));
}

const ANY = Number.POSITIVE_INFINITY;

/** Helpers that only compute. */
export const VALUE_HELPERS: Readonly<Record<string, Helper<unknown>>> = {
  eq: { arity: [2, 2], call: same },
  ne: { arity: [2, 2], call: (values) => !same(values) },
  lt: { arity: [2, 2], call: ([a, b]) => asNumber(a) < asNumber(b) },
  gt: { arity: [2, 2], call: ([a, b]) => asNumber(a) > asNumber(b) },
  and: { arity: [2, ANY], call: (values) => values.every(isTruthy) },
  or: { arity: [2, ANY], call: (values) => values.some(isTruthy) },
  not: { arity: [1, 1], call: ([a]) => !isTruthy(a) },
  add: { arity: [2, 2], call: ([a, b]) => asNumber(a) + asNumber(b) },
  sub: { arity: [2, 2], call: ([a, b]) => asNumber(a) - asNumber(b) },
  mul: { arity: [2, 2], call: ([a, b]) => asNumber(a) * asNumber(b) },
  range: { arity: [2, 2], call: range },
  list: { arity: [0, ANY], call: (values) => values },
  split: {
    arity: [1, 2],
    call: ([text, at]) => (at === undefined ? splitItems(text) : asText(text).split(asText(at))),
  },
  join: { arity: [1, 2], call: ([list, separator = ", "]) => plain(joined(asList(list), asText(separator))) },
  concat: { arity: [1, ANY], call: (values) => plain(joined(values, "")) },
  pad: { arity: [2, 2], call: ([value, width]) => asText(value).padStart(asNumber(width), "0") },
  lookup: { arity: [2, 2], call: ([mapping, key]) => property(mapping, asText(key)) },
  fail: {
    arity: [1, 1],
    call: ([message]) => {
      throw new CallError(asText(message));
    },
  },
};
