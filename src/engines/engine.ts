import type { Duckdb } from "../embedded/duckdb.ts";
import type { EnvironmentName } from "../project/environment.ts";
import type { Problem } from "../support/errors.ts";
import type { Column, Rows } from "../support/rows.ts";
import type { Dialect, Relation } from "./dialect.ts";
import { quoteRelation } from "./dialect.ts";

export interface StoredRelation extends Relation {
  readonly kind: "table" | "view";
  /** The engine knows that another party made this relation, whatever the state says of its name. */
  readonly foreign?: boolean;
}

/** What a relation has besides its rows. An engine applies the parts that it supports. */
export interface Metadata {
  readonly description?: string;
  readonly columnDescriptions?: Readonly<Record<string, string>>;
  readonly primaryKey?: readonly string[];
  readonly indexes?: readonly { readonly columns: readonly string[]; readonly unique?: boolean }[];
  /** Privilege → roles. */
  readonly grants?: Readonly<Record<string, readonly string[]>>;
  readonly partitionBy?: readonly string[];
}

/** Removes from a table the rows whose `columns` match a row of `keys`. `isRemoved` in patch-sql.ts is the rule. */
export interface Removal {
  readonly keys: Relation;
  readonly columns: readonly string[];
  /** The columns that are null in some row of `keys`. Only they need the slower null-safe comparison. */
  readonly nullable: readonly string[];
}

/** One step of publishing. Relations other than `relation` are work relations. */
export type Change =
  | { readonly kind: "table"; readonly relation: Relation; readonly staged: Relation; readonly metadata: Metadata }
  | { readonly kind: "view"; readonly relation: Relation; readonly sql: string; readonly metadata: Metadata }
  | {
      readonly kind: "patch";
      readonly relation: Relation;
      /** Rows to add, with the table's columns in the table's order. */
      readonly added: Relation;
      readonly removal?: Removal;
      /** A view of the table as it will be. */
      readonly result: Relation;
      /** `metadata` differ from those that the table was last published with. */
      readonly hasNewMetadata?: boolean;
      /** Materialized views on the table are refreshed, as they are for a whole table. */
      readonly refreshesViews?: boolean;
      readonly metadata: Metadata;
    }
  | { readonly kind: "drop"; readonly relation: Relation };

/** A row of `_headway.state`. The engine stores it and does not interpret it. A null `value` deletes the row. */
export interface StateEntry {
  readonly scope: string;
  readonly key: string;
  readonly value: string | null;
}

export const STATE_TABLE: Relation = { schema: "_headway", name: "state" };

/** A connection that cannot write. Sessions run in UTC, and unqualified names resolve in the schema `main`. */
export interface Reader {
  readonly dialect: Dialect;
  /** Names the warehouse in messages. Holds no secret. */
  readonly label: string;
  /** What the user should know about this database, once a run. */
  readonly warnings?: readonly Problem[];
  /** Statements that may usefully run at once. */
  readonly threads: number;
  /** How many small statements are best sent as one `execute`, or small tests as one query. */
  readonly batchSize: number;
  /** Statements run in this process and use its memory. If not, a server runs them. */
  readonly runsInProcess: boolean;
  /** Runs one statement. Calls may overlap. */
  query(sql: string, parameters?: readonly string[]): Promise<Rows>;
  /** As `query`, in pieces of bounded size. Yields at least one piece. */
  stream(sql: string, parameters?: readonly string[]): AsyncIterable<Rows>;
  /** The DuckDB that runs the statements, if `runsInProcess`. Reuse it instead of opening another. */
  readonly embedded?: Duckdb;
  /** The columns that a `select` returns, without running it. */
  describe(select: string): Promise<readonly Column[]>;
  /** Those of the named functions whose result follows from their arguments alone. A user's own is never among them. */
  pureFunctions(names: readonly string[]): Promise<readonly string[]>;
  /** Every table and view, except the system's and work relations. */
  relations(): Promise<readonly StoredRelation[]>;
  schemas(): Promise<readonly string[]>;
  /** Key → value for one scope of production's state, or of an environment's. Empty if there is no such state. */
  readState(scope: string, environment?: EnvironmentName): Promise<Map<string, string>>;
  /** Stops the running statements, which then reject. */
  cancel(): Promise<void>;
  close(): Promise<void>;
}

/** A connection that holds production, or the environment of its target, for one run. */
export interface Engine extends Reader {
  /**
   * Where to stage something for `relation`, out of readers' sight, under a legal name. Without a `role` it stands for
   * the relation; with one it is a table that helps to make it.
   */
  workRelation(relation: Relation, role?: string): Relation;
  /** Makes ready for work relations that belong to these schemas. `newBytes` is the size of the files to load. */
  prepare(schemas: readonly string[], run?: { readonly newBytes?: number }): Promise<void>;
  /** Frees the name of a work table that is not needed after all. */
  discard(work: Relation): Promise<void>;
  /** Drops every work relation, including those that a killed run left. */
  clearWork(): Promise<void>;
  /**
   * The statements that create a work table or view from a `select`, indexed and analyzed for its children.
   * One of them holds `select` unchanged, starting on its second line.
   */
  stageSql(stage: {
    readonly kind: "table" | "view";
    readonly work: Relation;
    readonly select: string;
    readonly metadata?: Metadata;
    /** False asks a planner that can be told so to avoid nested loops. */
    readonly nestedLoops?: boolean;
  }): readonly string[];
  /** A name for a work relation under which `<name of relation>.column` still resolves. */
  alias(work: Relation, relation: Relation): Promise<Relation>;
  /** Runs statements in order on one connection. If `batchSize` is above 1, all or none take effect. */
  execute(statements: readonly string[]): Promise<void>;
  /**
   * Creates work tables from typed rows. `fill` gets an embedded DuckDB and, for each work relation, the quoted name
   * of a table to create there; the engine then takes the rows by its bulk path.
   */
  receive<T>(
    works: readonly { readonly work: Relation; readonly metadata?: Metadata }[],
    fill: (duckdb: Duckdb, tables: readonly string[]) => Promise<T>,
  ): Promise<T>;
  /**
   * Present if a patch of received rows can be published as it is, without `result` and `hasNewMetadata`. Gives the
   * DuckDB that `receive` lends, which stays open as long as the engine.
   */
  receiver?(): Promise<Duckdb>;
  /** Makes all changes, in the order given, and the state entries visible at once; or none, if it throws. */
  publish(changes: readonly Change[], state: readonly StateEntry[]): Promise<void>;
  /** Present if `publish` cannot replace another party's table. */
  renameTable?(from: Relation, to: Relation): Promise<void>;
}

export function columnsOf(reader: Reader, relation: Relation): Promise<readonly Column[]> {
  return reader.describe(`select * from ${quoteRelation(reader.dialect, relation)}`);
}
