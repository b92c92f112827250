import { type Filled, fillSql, generated, publishedRelation } from "../../compile/fill-sql.ts";
import { graphOf } from "../../compile/graph.ts";
import type { FixtureRow, Node } from "../../compile/manifest.ts";
import type { Workspace } from "../../compile/workspace.ts";
import { Duckdb } from "../../embedded/duckdb.ts";
import type { Dialect } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError } from "../../support/errors.ts";
import type { Column } from "../../support/rows.ts";
import { readSeed } from "../materialize/seed.ts";
import { historyColumns } from "../materialize/snapshot.ts";

/** Finds a node's columns without a built warehouse. Undefined if they depend on a table that is not there. */
export type ColumnFinder = (id: string) => Promise<readonly Column[] | undefined>;

export function columnFinder({ manifest, root }: Workspace, reader: Reader): ColumnFinder {
  const found = new Map<string, ReturnType<ColumnFinder>>();
  const find: ColumnFinder = (id) => {
    if (!found.has(id))
      found.set(
        id,
        work(graphOf(manifest).node(id)).catch(() => undefined),
      );
    return found.get(id) as ReturnType<ColumnFinder>;
  };
  const work = async (node: Node): ReturnType<ColumnFinder> => {
    if (node.kind === "source") {
      return node.files
        ? (node.columns as readonly Column[])
        : reader.describe(`select * from ${publishedRelation(node, reader.dialect)}`);
    }
    if (node.kind === "seed") {
      const duckdb = await Duckdb.open();
      try {
        await readSeed(root, node, duckdb, "seed");
        return (await duckdb.query("select * from seed limit 0")).columns;
      } finally {
        duckdb.close();
      }
    }
    const empty = new Map<string, Filled>();
    for (const id of node.parents) empty.set(id, rowsQuery(reader.dialect, (await find(id)) ?? [], []));
    const columns = await reader.describe(fillSql(node.sql, (hole) => ("id" in hole && empty.get(hole.id)) || "").text);
    return node.config.materialized === "snapshot"
      ? [...columns, ...historyColumns(node.config.hard_deletes === "new_record")]
      : columns;
  };
  return find;
}

/** The columns of a fixture: those found, or else those declared and those that the rows name. */
export function fixtureColumns(
  node: Node,
  found: readonly Column[] | undefined,
  rows: readonly FixtureRow[],
): readonly Column[] {
  const named = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  if (found) {
    checkNamed(named, found, node.id);
    return found;
  }
  const declared = new Map(node.columns.map(({ name, type }) => [name, type]));
  return [...new Set([...declared.keys(), ...named])].map((name) => ({
    name,
    type: declared.get(name) ?? typeOf(rows.flatMap((row) => row[name] ?? [])),
  }));
}

export function checkNamed(named: readonly string[], columns: readonly Column[], owner: string): void {
  const known = columns.map(({ name }) => name);
  const stranger = named.find((name) => !known.includes(name));
  if (stranger !== undefined)
    throw new HeadwayError({ message: `${owner} has no column "${stranger}"`, hint: didYouMean(stranger, known) });
}

/** A query that gives these rows. A column that a row leaves out is null. */
export function rowsQuery(dialect: Dialect, columns: readonly Column[], rows: readonly FixtureRow[]): Filled {
  const select = (row: FixtureRow): string => {
    const cells = columns.map(({ name, type }) => {
      const value = row[name] ?? null;
      return `cast(${value === null ? "null" : dialect.literal(String(value))} as ${dialect.typeName(type)}) as ${dialect.identifier(name)}`;
    });
    return `select ${cells.join(", ") || "1 as _none"}`;
  };
  return generated(rows.length ? rows.map(select).join(" union all ") : `${select({})} limit 0`);
}

function typeOf(values: readonly (string | number | boolean)[]): string {
  const all = (test: (value: unknown) => boolean): boolean => values.length > 0 && values.every(test);
  if (all((value) => typeof value === "boolean")) return "boolean";
  if (all(Number.isInteger)) return "bigint";
  if (all((value) => typeof value === "number")) return "double";
  if (all((value) => /^\d{4}-\d\d-\d\d$/.test(String(value)))) return "date";
  return all((value) => /^\d{4}-\d\d-\d\d[ T]\d\d:\d\d/.test(String(value))) ? "timestamp" : "text";
}
