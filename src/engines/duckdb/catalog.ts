import type { Duckdb } from "../../embedded/duckdb.ts";
import { singleQuoted } from "../../support/sql-quotes.ts";
import type { Relation } from "../dialect.ts";
import type { StoredRelation } from "../engine.ts";
import { CATALOG } from "./attach.ts";
import { duckdbQuoted } from "./dialect.ts";

/** DuckDB cannot move a table between schemas, so work relations stand beside their goal, under this prefix. */
export const WORK_PREFIX = "_headway_";
/** Ends the comment of all that we publish. A table made anew under the same name lacks it. */
const SIGNATURE = "(built by Headway)";

export function isWork({ schema, name }: Relation): boolean {
  return name.startsWith(WORK_PREFIX) || isWorkSchema(schema);
}

/** With one more underscore, it is the home of an environment. */
export function isWorkSchema(schema: string): boolean {
  return schema.startsWith(WORK_PREFIX) && !schema.startsWith(`${WORK_PREFIX}_`);
}

/** Describes a table or view, and marks it as ours. */
export function signSql(kind: "table" | "view", relation: Relation, description: string | undefined): string {
  const comment = description ? `${description} ${SIGNATURE}` : SIGNATURE;
  return `comment on ${kind} ${duckdbQuoted(relation)} is ${singleQuoted(comment)}`;
}

/** Every table and view of the warehouse, work relations included. */
export async function listDuckdbRelations(duckdb: Duckdb): Promise<StoredRelation[]> {
  const ours = `ends_with(coalesce(comment, ''), ${singleQuoted(SIGNATURE)})`;
  const { rows } = await duckdb.query(`
    select schema_name, table_name, 'table', ${ours} from duckdb_tables() where database_name = '${CATALOG}'
    union all
    select schema_name, view_name, 'view', ${ours} from duckdb_views() where database_name = '${CATALOG}' and not internal`);
  return rows.map(
    ([schema, name, kind, signed]) => ({ schema, name, kind, foreign: signed !== "true" }) as StoredRelation,
  );
}

export async function listViews(duckdb: Duckdb): Promise<(Relation & { readonly sql: string })[]> {
  const { rows } = await duckdb.query(
    `select schema_name, view_name, sql from duckdb_views() where database_name = '${CATALOG}' and not internal`,
  );
  return rows
    .map(([schema, name, sql]) => ({ schema: schema ?? "", name: name ?? "", sql: sql ?? "" }))
    .filter((view) => !isWork(view));
}
