import { type Dialect, quoteRelation } from "../../engines/dialect.ts";
import { HeadwayError, type Place, SqlError } from "../../support/errors.ts";
import { hashOf } from "../../support/hash.ts";
import { graphOf } from "../graph.ts";
import { isEphemeral, type Manifest, type Node, type Placeholder, type Sql } from "../manifest.ts";

/** A query that is ready for the database. */
export interface Filled {
  readonly text: string;
  /** What the user wrote at a line of `text`, counted from 1. */
  placeOf(line: number | undefined): Place | undefined;
}

/** SQL that takes a placeholder's place, or a query to put in front as a common table expression. */
export type Binding = string | Filled;

const LEADING_WITH = /^((?:\s|--[^\n]*\n|\/\*[\s\S]*?\*\/)*)with(\s+recursive)?\b/i;

export function fillSql(sql: Sql, bind: (placeholder: Placeholder) => Binding): Filled {
  const ctes = new Map<string, Filled>();
  const pieces = sql.parts.map((part) => {
    if (typeof part === "string") return part;
    const binding = bind(part);
    if (typeof binding === "string") return binding;
    const name = `_cte_${hashOf(part).slice(0, 10)}`;
    ctes.set(name, binding);
    return name;
  });
  const own: Filled = {
    text: pieces.join(""),
    placeOf: (line) => ({ file: sql.file, line: sql.lines[(line ?? 0) - 1] }),
  };
  return ctes.size ? withCtes(ctes, own) : own;
}

/** A query that the runner wrote, and no user. */
export function generated(text: string): Filled {
  return { text, placeOf: () => undefined };
}

/** The `from` item for a node as it is published. */
export function publishedRelation(node: Node, dialect: Dialect): string {
  return (node.kind === "source" && node.scan) || quoteRelation(dialect, node.relation);
}

/** Fills SQL so that it reads what is published. `other` fills the placeholders that are not refs. */
export function publishedSql(
  sql: Sql,
  manifest: Manifest,
  dialect: Dialect,
  other?: (placeholder: Placeholder) => string,
): Filled {
  return fillSql(sql, (placeholder) =>
    placeholder.kind === "ref"
      ? publishedRows(placeholder.id, manifest, dialect)
      : (other?.(placeholder) ?? `<${placeholder.kind}>`),
  );
}

export function publishedRows(id: string, manifest: Manifest, dialect: Dialect): Binding {
  const node = graphOf(manifest).node(id);
  return isEphemeral(node) ? publishedSql(node.sql, manifest, dialect) : publishedRelation(node, dialect);
}

/** Points a database error at the user's line. `offset` is the number of lines that were sent before the query. */
export function located(error: unknown, query: Filled, offset = 0): unknown {
  if (!(error instanceof SqlError)) return error;
  const place = query.placeOf(error.line === undefined ? undefined : error.line - offset);
  return new HeadwayError(
    error.problems.map((problem) => ({ ...problem, place })),
    { cause: error },
  );
}

function withCtes(ctes: ReadonlyMap<string, Filled>, own: Filled): Filled {
  const [, , recursive] = LEADING_WITH.exec(own.text) ?? [];
  const blocks = [...ctes].flatMap(([name, query], i) => [
    generated(`${i ? ")," : `with${recursive ? " recursive" : ""}`} ${name} as (`),
    query,
  ]);
  // The query's own `with` becomes a comma, so that its lines keep their numbers.
  const rest = own.text.replace(
    LEADING_WITH,
    (_all, comments: string, more = "") => `${comments},${more.replace(/\S/g, "")}`,
  );
  const all = [...blocks, generated(")"), { ...own, text: rest }];
  const placeOf = (line: number | undefined): Place | undefined => {
    let left = line ?? 0;
    for (const { text, placeOf } of all) {
      const length = text.split("\n").length;
      if (left > 0 && left <= length) return placeOf(left) ?? own.placeOf(undefined);
      left -= length;
    }
    return own.placeOf(undefined);
  };
  return { text: all.map(({ text }) => text).join("\n"), placeOf };
}

export function fromItem(binding: Binding): string {
  return typeof binding === "string" ? binding : `(\n${binding.text}\n)`;
}
