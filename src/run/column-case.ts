// On Postgres, `select 1 as stationId` makes the column `stationid`, while settings and tests quote the name as written.
import type { DataTest, Node } from "../compile/manifest.ts";
import { type Binding, fromItem } from "../compile/sql/fill-sql.ts";
import type { Reader } from "../engines/engine.ts";
import { type Column, storedName } from "../support/rows.ts";
import { ownSql } from "./materialize/plain.ts";
import { seedColumns } from "./materialize/seed.ts";
import type { Staging } from "./staging.ts";

/** A node whose settings and YAML name its columns as the engine will store them. */
export async function withStoredSpelling(node: Node, staging: Staging): Promise<Node> {
  const { engine, workspace } = staging;
  if (!engine.dialect.isCaseSensitive || node.kind === "source") return node;
  const { unique_key, primary_key, partition_by, indexes } = node.config;
  const named = [
    unique_key,
    primary_key,
    partition_by,
    indexes?.flatMap(({ columns }) => columns),
    node.columns.map(({ name }) => name),
  ];
  if (!named.flat().some(hasCapitals)) return node;

  const found =
    node.kind === "seed" ? seedColumns(workspace.root, node) : engine.describe(ownSql(staging, node, node.sql).text);
  // Building the node reports the fault.
  const stored = await found.catch(() => []);
  const spelt = (name: string): string => storedName(name, stored) ?? name;
  const config = {
    ...node.config,
    unique_key: unique_key?.map(spelt),
    primary_key: primary_key?.map(spelt),
    partition_by: partition_by?.map(spelt),
    indexes: indexes?.map((index) => ({ ...index, columns: index.columns.map(spelt) })),
  };
  return { ...node, config, columns: node.columns.map((column) => ({ ...column, name: spelt(column.name) })) };
}

/** A test that names its columns as they are stored. `rowsOf` gives the rows of a node that it reads. */
export async function testWithStoredSpelling(
  test: DataTest,
  reader: Reader,
  rowsOf: (id: string) => Binding,
): Promise<DataTest> {
  const { dialect } = reader;
  const names = dialect.isCaseSensitive ? (test.columns?.filter(hasCapitals) ?? []) : [];
  if (!names.length || !test.subject) return test;
  const columnsIn = (id: string): Promise<readonly Column[]> =>
    reader.describe(`select * from ${fromItem(rowsOf(id))} as _rows`).catch(() => []);
  const own = await columnsIn(test.subject);
  const parents = await columnsIn(test.parents.findLast((id) => id !== test.subject) ?? test.subject);
  const respell = (text: string): string =>
    text.replace(/'(?:[^']|'')*'|(_parent\.)?"((?:[^"]|"")*)"/g, (all, ofParent = "", name) => {
      const stored = names.includes(name) && (storedName(name, ofParent ? parents : own) ?? storedName(name, parents));
      return stored ? `${ofParent}${dialect.identifier(stored)}` : all;
    });
  const parts = test.sql.parts.map((part) => (typeof part === "string" ? respell(part) : part));
  return { ...test, sql: { ...test.sql, parts }, screen: test.screen && respell(test.screen) };
}

function hasCapitals(name = ""): boolean {
  return name !== name.toLowerCase();
}
