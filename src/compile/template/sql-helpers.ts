import type { Dialect } from "../../engines/dialect.ts";
import { PORTABLE_TYPES, portableType } from "../../support/column-type.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { parseDuration } from "../../support/duration.ts";
import type { Analysis } from "../manifest.ts";
import { CallError, Fragment, placeholderFragment, sql } from "./fragment.ts";
import type { Expression, Template } from "./parse.ts";
import { asText, type Helper, kindOf, plain, VALUE_HELPERS } from "./value-helpers.ts";

export interface Macro extends Template {
  readonly name: string;
  /** The engine that this file is for. Absent in the general one. */
  readonly engine?: string;
  /** Required arguments first. */
  readonly args: readonly string[];
  readonly defaults: ReadonlyMap<string, Expression>;
}

/** Name → its files. */
export interface Macros {
  get(name: string): readonly Macro[] | undefined;
  has(name: string): boolean;
  keys(): Iterable<string>;
}

/** What all templates of a project share. */
export interface Environment {
  readonly dialect: Dialect;
  readonly targetName: string;
  readonly vars: Readonly<Record<string, unknown>>;
  readonly macros: Macros;
  /** The ids of all nodes. */
  readonly ids: ReadonlySet<string>;
}

/** One rendering of one file, and what it declares on the way. */
export interface Rendering extends Environment {
  readonly kind: "model" | "test" | "analysis";
  readonly isIncremental: boolean;
  readonly parents: Set<string>;
  /** The names of the variables that it reads. */
  readonly varsRead: Set<string>;
  /** The values of the environment variables that it reads. */
  readonly envRead: unknown[];
  readonly configs: { readonly values: Readonly<Record<string, unknown>>; readonly line: number }[];
  readonly parameters: Record<string, Analysis["parameters"][string]>;
  touched?: Fragment;
  /** The line of that file which is being rendered. */
  line: number;
}

export function sourceId(area: string, table: string): string {
  return `source:${area}.${table}`;
}

/** Throws unless a node has this id. */
export function knownId(id: string, ids: ReadonlySet<string>): string {
  if (ids.has(id)) return id;
  const isSource = id.startsWith("source:");
  const bare = (name: string): string => name.replace(/^source:/, "");
  const peers = [...ids].filter((other) => other.startsWith("source:") === isSource).map(bare);
  throw new CallError(`unknown ${isSource ? "source" : "model or seed"} "${bare(id)}"`, didYouMean(bare(id), peers));
}

export function unknownVar(name: string, vars: Environment["vars"]): CallError {
  const hint = didYouMean(name, Object.keys(vars)) ?? "Set it under `vars:` in project.yml, or with --vars.";
  return new CallError(`unknown var "${name}"`, hint);
}

export function literalOf(value: unknown, dialect: Dialect): string {
  const known = plain(value);
  if (Array.isArray(known)) return known.length ? known.map((item) => literalOf(item, dialect)).join(", ") : "null";
  if (typeof known === "string") return dialect.literal(known);
  if (typeof known === "number") return known < 0 ? `(${known})` : String(known);
  if (typeof known === "boolean" || known === null) return String(known);
  throw new CallError(`${kindOf(known)} cannot be a SQL literal`);
}

function relation(id: string, rendering: Rendering): Fragment {
  rendering.parents.add(knownId(id, rendering.ids));
  return placeholderFragment({ kind: "ref", id });
}

function portable(name: unknown): string {
  const type = portableType(asText(name));
  if (type) return type;
  throw new CallError(`unknown type "${asText(name)}"`, `The portable types are ${PORTABLE_TYPES.join(", ")}.`);
}

function onlyIncremental(helper: string, { isIncremental }: Rendering): void {
  if (!isIncremental) throw new CallError(`{{${helper}}} belongs inside {{#if is_incremental}}`);
}

const changes: Helper<Rendering>["call"] = ([of], _named, rendering) => {
  onlyIncremental("changes", rendering);
  const [piece, more] = of instanceof Fragment ? of.pieces : [];
  const placeholder = typeof piece?.part === "object" && !more ? piece.part : undefined;
  if (placeholder?.kind !== "ref") throw new CallError('changes takes (ref "name") or (source "area" "table")');
  return placeholderFragment({ kind: "changes", id: placeholder.id });
};

const touchedPartitions: Helper<Rendering>["call"] = (_values, _named, rendering, body) => {
  onlyIncremental("touched_partitions", rendering);
  if (body && rendering.touched)
    throw new CallError(
      "the touched partitions are already defined",
      "Repeat them with a bare {{touched_partitions}}.",
    );
  rendering.touched ??= body;
  return placeholderFragment({ kind: "touched_partitions" });
};

const afterWatermark: Helper<Rendering>["call"] = ([column], { lookback, input = column }, { isIncremental }) => {
  const seconds = lookback === undefined ? undefined : parseDuration(asText(lookback));
  if (lookback !== undefined && seconds === undefined)
    throw new CallError('lookback must be a duration such as "10 minutes"');
  if (!isIncremental) return "true";
  const mark = sql`(select max(_stored.${column}) from ${placeholderFragment({ kind: "this" })} as _stored)`;
  const after = seconds === undefined ? sql`> ${mark}` : sql`>= ${mark} - interval '${seconds} seconds'`;
  return sql`(${mark} is null or ${input} ${after})`;
};

const parameter: Helper<Rendering>["call"] = ([value], named, { kind, parameters, dialect }) => {
  if (kind !== "analysis") throw new CallError("only an analysis has parameters", 'Use {{var "name"}} here.');
  const name = asText(value);
  const known = Object.hasOwn(parameters, name) ? parameters[name] : undefined;
  const type = named.type === undefined ? (known?.type ?? "text") : portable(named.type);
  parameters[name] = { type, default: named.default === undefined ? known?.default : String(plain(named.default)) };
  return sql`cast(${placeholderFragment({ kind: "parameter", name })} as ${dialect.typeName(type)})`;
};

export const HELPERS: ReadonlyMap<string, Helper<Rendering>> = new Map(
  Object.entries<Helper<Rendering>>({
    ...VALUE_HELPERS,
    ref: { arity: [1, 1], call: ([name], _, rendering) => relation(asText(name), rendering) },
    source: { arity: [2, 2], call: ([a, b], _, rendering) => relation(sourceId(asText(a), asText(b)), rendering) },
    var: {
      arity: [1, 2],
      named: ["default"],
      call: ([name, positional], named, { vars, varsRead }) => {
        varsRead.add(asText(name));
        const fallback = positional === undefined ? named.default : positional;
        if (Object.hasOwn(vars, asText(name))) return vars[asText(name)];
        if (fallback === undefined) throw unknownVar(asText(name), vars);
        return fallback;
      },
    },
    env: {
      arity: [1, 2],
      named: ["default"],
      call: ([name, positional], named, { envRead }) => {
        const variable = asText(name);
        const found = Object.hasOwn(process.env, variable) ? process.env[variable] : undefined;
        const value = found ?? (positional === undefined ? named.default : positional);
        if (value === undefined)
          throw new CallError(
            `the environment variable ${variable} is not set`,
            `Set it, or give a default: {{env "${variable}" "value"}}`,
          );
        envRead.push(found);
        return value;
      },
    },
    config: {
      arity: [0, 0],
      named: "any",
      call: (_, named, { configs, line }) => {
        configs.push({ values: Object.fromEntries(Object.entries(named).map(([k, v]) => [k, plain(v)])), line });
        return "";
      },
    },
    literal: { arity: [1, 1], call: ([value], _, { dialect }) => literalOf(value, dialect) },
    identifier: {
      arity: [1, 1],
      call: ([name], _, { dialect }) =>
        [name]
          .flat()
          .map((one) => dialect.identifier(asText(one)))
          .join(", "),
    },
    type: { arity: [1, 1], call: ([name], _, { dialect }) => dialect.typeName(portable(name)) },
    is_incremental: { arity: [0, 0], call: (_values, _named, { isIncremental }) => isIncremental },
    changes: { arity: [1, 1], call: changes },
    touched_partitions: { arity: [0, 0], call: touchedPartitions },
    after_watermark: { arity: [1, 1], named: ["lookback", "input"], call: afterWatermark },
    param: { arity: [1, 1], named: ["type", "default"], call: parameter },
  }),
);

/** A project may have had a macro of such a name before there was the helper. The macro then wins. */
export const YIELDING_HELPERS: readonly string[] = ["env"];

export function helperNamed(name: string, { macros }: Environment): Helper<Rendering> | undefined {
  return YIELDING_HELPERS.includes(name) && macros.has(name) ? undefined : HELPERS.get(name);
}

/** Blocks that decide whether and how often their content is rendered. */
export const CONTROL_BLOCKS: readonly string[] = ["if", "unless", "each", "with"];
