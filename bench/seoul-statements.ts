import path from "node:path";
import { FIELD_NAMES } from "../scripts/sample/seoul-ridership-forms.ts";
import { graphOf } from "../src/compile/graph.ts";
import { type DataTest, isEphemeral, type Manifest, type Node, type SourceNode } from "../src/compile/manifest.ts";
import { selectNodes } from "../src/compile/select.ts";
import { publishedRelation, publishedSql } from "../src/compile/sql/fill-sql.ts";
import { openWorkspace } from "../src/compile/workspace.ts";
import { duckdbDialect } from "../src/engines/duckdb/dialect.ts";
import { singleQuoted } from "../src/support/sql-quotes.ts";
import { ROOT } from "./support/measure.ts";

export interface Statements {
  readonly builds: readonly string[];
  /** Each gives one number, which is 0 if its tests pass. */
  readonly checks: readonly string[];
}

const relationOf = (node: Node): string => publishedRelation(node, duckdbDialect);

/** What a bare DuckDB needs to go from a JSON array of records to tested marts: its own readers, then the compiled SQL. */
export async function ridershipStatements(arrayFile: string): Promise<Statements> {
  const { manifest } = await openWorkspace({ projectDir: ROOT, target: "duckdb" });
  const nodes = selectNodes(manifest, { select: ["+tag:seoul_ridership"] }).filter((node) => !isEphemeral(node));
  const schemas = new Set(nodes.map((node) => `create schema ${node.relation.schema}`));
  const builds = nodes.map((node) => {
    const kind = node.kind === "model" ? node.config.materialized : "table";
    return `create ${kind} ${relationOf(node)} as ${rowsOf(node, manifest, arrayFile)}`;
  });
  const tests = manifest.tests.filter((test) => test.parents.every((id) => nodes.some((node) => node.id === id)));
  return { builds: [...schemas, ...builds], checks: checksOf(tests, manifest) };
}

function rowsOf(node: Node, manifest: Manifest, arrayFile: string): string {
  if (node.kind === "model") return publishedSql(node.sql, manifest, duckdbDialect).text;
  if (node.kind === "seed") return `from read_csv(${singleQuoted(path.join(ROOT, node.place.file))})`;
  if (node.name === "records") return readRecords(node, arrayFile);
  return `select ${node.columns.map(({ name, type }) => `null::${type} as ${name}`).join(", ")} limit 0`;
}

/** The keys and types are given, so DuckDB spends nothing on finding them. */
function readRecords(source: SourceNode, file: string): string {
  const columns = (source.files?.columns ?? []).map(({ name, type, from, dateFormats }) => {
    const key = from.find((each) => FIELD_NAMES.old.includes(each.toUpperCase()));
    if (!key) return { field: [], item: `null::${type} as ${name}` };
    const format = dateFormats.includes("month") ? "%Y%m" : "%Y%m%d";
    if (type !== "date") return { field: `${key}: '${type}'`, item: `${key} as ${name}` };
    return { field: `${key}: 'text'`, item: `strptime(${key}, '${format}')::date as ${name}` };
  });
  return `
    select ${columns.map(({ item }) => item).join(", ")}, 'history' as _file
    from read_json(${singleQuoted(file)}, format = 'array', columns = {${columns.flatMap(({ field }) => field).join(", ")}})`;
}

/** As in Headway, a model's simple tests share one scan. */
function checksOf(tests: readonly DataTest[], manifest: Manifest): string[] {
  const screens = new Map<string, string[]>();
  const checks: string[] = [];
  for (const { subject, screen, sql } of tests) {
    if (subject && screen) screens.set(subject, [...(screens.get(subject) ?? []), `(${screen})`]);
    else checks.push(`select count(*) from (\n${publishedSql(sql, manifest, duckdbDialect).text}\n)`);
  }
  for (const [subject, list] of screens) {
    checks.push(`select ${list.join(" + ")} from ${relationOf(graphOf(manifest).node(subject))} as _subject`);
  }
  return checks;
}
