import { graphOf } from "../../compile/graph.ts";
import type { FixtureRow, Node } from "../../compile/manifest.ts";
import { type Filled, fillSql, generated, publishedRelation } from "../../compile/sql/fill-sql.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Dialect } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError } from "../../support/errors.ts";
import { type Column, storedName } from "../../support/rows.ts";
import { seedColumns } from "../materialize/seed.ts";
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
      if (node.aliasOf) return find(node.aliasOf);
      return node.files
        ? (node.columns as readonly Column[])
        : reader.describe(`select * from ${publishedRelation(node, reader.dialect)}`);
    }
    if (node.kind === "seed") return seedColumns(root, node);
    const empty = new Map<string, Filled>();
    for (const id of node.parents) {
      const columns = await find(id);
      if (!columns) return undefined;
      empty.set(id, rowsQuery(reader.dialect, columns, []));
    }
    const columns = await reader.describe(
      fillSql(node.sql, (placeholder) => ("id" in placeholder && empty.get(placeholder.id)) || "").text,
    );
    return node.config.materialized === "snapshot"
      ? [...columns, ...historyColumns(node.config.hard_deletes === "new_record")]
      : columns;
  };
  return find;
}

/** For an input whose columns cannot be found: those that are declared, and those that the rows name. */
export function statedColumns(node: Node, rows: readonly FixtureRow[]): Column[] {
  const declared = new Map(node.columns.map(({ name, type }) => [name, type]));
  return [...new Set([...declared.keys(), ...rows.flatMap((row) => Object.keys(row))])].map((name) => ({
    name,
    type: declared.get(name) ?? typeOf(rows.flatMap((row) => row[name] ?? [])),
  }));
}

/** The rows, with their names spelt as the columns are. Throws if they name another column. */
export function fittedRows(rows: readonly FixtureRow[], columns: readonly Column[], owner: string): FixtureRow[] {
  const spelt = (name: string): string => {
    const found = storedName(name, columns);
    if (found !== undefined) return found;
    const hint = didYouMean(
      name,
      columns.map((column) => column.name),
    );
    throw new HeadwayError({ message: `${owner} has no column "${name}"`, hint });
  };
  return rows.map((row) => Object.fromEntries(Object.entries(row).map(([name, value]) => [spelt(name), value])));
}

/** A query that gives these rows. A column that a row leaves out is null, and so is one of the type "null". */
export function rowsQuery(dialect: Dialect, columns: readonly Column[], rows: readonly FixtureRow[]): Filled {
  const select = (row: FixtureRow): string => {
    const cells = columns.map(({ name, type }) => {
      const value = row[name] ?? null;
      if (type === "null") return `null as ${dialect.identifier(name)}`;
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
