import type { Relation } from "../engines/dialect.ts";
import type { Materialization, ModelConfig } from "../project/model-config.ts";
import type { FileSpec } from "../project/source-spec.ts";
import type { Place, Problem } from "../support/errors.ts";

/** A spot in compiled SQL that only a run can fill, since it depends on what is staged. */
export type Placeholder =
  | { readonly kind: "ref"; readonly id: string }
  | { readonly kind: "changes"; readonly id: string }
  | { readonly kind: "this" }
  | { readonly kind: "touched_partitions" }
  | { readonly kind: "parameter"; readonly name: string };

export interface Sql {
  readonly parts: readonly (string | Placeholder)[];
  readonly file: string;
  /** For each line of the compiled text, the line of `file` that it came from. */
  readonly lines: readonly number[];
  /** The names, in lower case, that it writes before a dot. A staged parent with such a name must answer to it. */
  readonly qualifiers?: readonly string[];
}

export interface ColumnDoc {
  readonly name: string;
  readonly description?: string;
  /** The declared type, portable where it can be. */
  readonly type?: string;
}

/** What tells a new value of a variable from an edit. */
export interface VarUse {
  /** A hash of the templates and of the project's own values, which `--vars` does not change. */
  readonly templateHash: string;
  /** Name → a hash of the value, for the variables that `--vars` sets and for the project's parameters. */
  readonly values: Readonly<Record<string, string>>;
}

/** A row is dropped when its `column` is older than this many days. */
export interface Retention {
  readonly days: number;
  readonly column: string;
}

interface NodeBase {
  /** A model's or seed's name; `source:<area>.<table>` for a source. */
  readonly id: string;
  readonly name: string;
  readonly place: Place;
  readonly relation: Relation;
  readonly description?: string;
  readonly columns: readonly ColumnDoc[];
  readonly tags: readonly string[];
  /** The ids of the nodes that it reads. */
  readonly parents: readonly string[];
  /** Those of its parents that it names without `ref`. */
  readonly bareParents?: readonly string[];
  /** A hash of all that decides its rows, apart from its parents and data files. Comments and spacing do not count. */
  readonly logicHash: string;
  /** Its `logicHash` as version 1 of the state has it, where that differs. */
  readonly v1LogicHash?: string;
  /** Present if it reads a variable. */
  readonly vars?: VarUse;
  /** A hash of its descriptions, keys, indexes and grants. */
  readonly metadataHash: string;
  readonly retention?: Retention;
}

export interface ModelNode extends NodeBase {
  readonly kind: "model";
  readonly config: ModelConfig;
  readonly sql: Sql;
  /** For an incremental model: the SQL with `is_incremental` true. */
  readonly incrementalSql?: Sql;
  /** The query inside `{{#touched_partitions}}`. */
  readonly touchedSql?: Sql;
  /** The YAML file that has its entry. */
  readonly describedIn?: string;
}

export interface SeedNode extends NodeBase {
  readonly kind: "seed";
  readonly config: ModelConfig;
  readonly encoding?: string;
}

export interface Freshness {
  /** A column or expression. Without one, the time of the newest file counts. */
  readonly field?: string;
  /** The zone in which a `field` without one is written. */
  readonly timeZone?: string;
  readonly warnAfterSeconds?: number;
  readonly errorAfterSeconds?: number;
}

export interface SourceNode extends NodeBase {
  readonly kind: "source";
  readonly area: string;
  /** How to read its files. Absent for a table or Parquet path that the database already has. */
  readonly files?: FileSpec;
  /** Where lines go that `files` lets the loader reject. */
  readonly rejects?: Relation;
  /** A `from` item that stands for the source, in place of `relation`. */
  readonly scan?: string;
  /** The id of the node that builds the table which this source names, if the project has one. */
  readonly aliasOf?: string;
  readonly freshness?: Freshness;
  readonly indexes?: ModelConfig["indexes"];
}

export type Node = ModelNode | SeedNode | SourceNode;

/** A comparison with the number of failures, such as `> 10`. */
export interface Threshold {
  readonly operator: "=" | "!=" | ">" | ">=" | "<" | "<=";
  readonly count: number;
}

export interface DataTest {
  readonly id: string;
  readonly place: Place;
  /** Shown when it fails or warns. */
  readonly description?: string;
  /** For a test in YAML: which one, such as `not_null`, and on which column. */
  readonly kind?: string;
  readonly column?: string;
  /** The node that it is declared on. A SQL test has none. */
  readonly subject?: string;
  readonly parents: readonly string[];
  readonly tags: readonly string[];
  /** Selects the failing rows. */
  readonly sql: Sql;
  /** An aggregate over the subject that is 0 exactly when the test passes, so that several can share one scan. */
  readonly screen?: string;
  /** It judges rows in groups that agree on these columns (each row alone if empty), so new rows can be tested apart. */
  readonly groupedBy?: readonly string[];
  readonly warnIf: Threshold;
  /** Absent when the severity is `warn`. */
  readonly errorIf?: Threshold;
  /** The names of columns that the YAML gave, which `sql` has in quotes. */
  readonly columns?: readonly string[];
  readonly hash: string;
}

export type FixtureRow = Readonly<Record<string, string | number | boolean | null>>;

export interface UnitTest {
  readonly id: string;
  readonly place: Place;
  readonly model: string;
  /** The model's SQL under the test's overrides. */
  readonly sql: Sql;
  readonly touchedSql?: Sql;
  /** Rows by node id; the model's own id stands for `this`. */
  readonly given: Readonly<Record<string, readonly FixtureRow[]>>;
  readonly expect: readonly FixtureRow[];
}

export interface Analysis {
  readonly name: string;
  readonly description?: string;
  readonly sql: Sql;
  readonly parameters: Readonly<Record<string, { readonly type: string; readonly default?: string }>>;
}

/** A compiled project: plain data, made without touching a database. */
export interface Manifest {
  /** Parents come before their children. */
  readonly nodes: readonly Node[];
  readonly tests: readonly DataTest[];
  readonly unitTests: readonly UnitTest[];
  readonly analyses: readonly Analysis[];
  readonly warnings: readonly Problem[];
}

/** The placeholders of some kinds, in their order. */
export function placeholdersIn<Kind extends Placeholder["kind"]>(
  sql: Sql | undefined,
  ...kinds: readonly Kind[]
): Extract<Placeholder, { kind: Kind }>[] {
  return (sql?.parts ?? []).filter(
    (part): part is Extract<Placeholder, { kind: Kind }> =>
      typeof part !== "string" && kinds.includes(part.kind as Kind),
  );
}

export function isEphemeral(
  node: Node,
): node is ModelNode & { readonly config: { readonly materialized: "ephemeral" } } {
  return node.kind === "model" && node.config.materialized === "ephemeral";
}

/** It has no rows of its own: reading it reads its parents. */
export function isInlined(node: Node): boolean {
  return node.kind === "source" ? node.aliasOf !== undefined : isEphemeral(node);
}

export function isMaterialized(node: Node, ...kinds: readonly Materialization[]): node is ModelNode {
  return node.kind === "model" && kinds.includes(node.config.materialized);
}

export function statementsOf({
  sql,
  incrementalSql,
  touchedSql,
}: Pick<ModelNode, "sql" | "incrementalSql" | "touchedSql">): Sql[] {
  return [sql, incrementalSql, touchedSql].filter((each) => each !== undefined);
}

/** The tables and views that Headway makes for a node. None for an ephemeral model, or a source that it only reads. */
export function ownedRelations(node: Node): Relation[] {
  if (node.kind !== "source") return isEphemeral(node) ? [] : [node.relation];
  return node.files ? [node.relation, ...(node.rejects ? [node.rejects] : [])] : [];
}

/** What a project offers to its readers: `headway publish` ships it, and `headway export` takes it by default. */
export function isMart(node: Node): boolean {
  return node.kind !== "source" && !isEphemeral(node) && (node.config.publish ?? node.relation.schema === "marts");
}
