import { type Dialect, type Relation, relationKey, relationName } from "../engines/dialect.ts";
import type { Problem } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { parentsFirst, reach } from "./graph.ts";
import { type Manifest, type ModelNode, type Node, ownedRelations, type Sql, statementsOf } from "./manifest.ts";
import { type NamedTable, type ParsedSql, parseSql } from "./sql/parse-sql.ts";
import { partsBetween, sqlTokens, type Token, textWithPlaceholders } from "./sql/tokens.ts";

interface Linking {
  /** By `relationKey`. */
  readonly owners: ReadonlyMap<string, Node>;
  /** Each node's parents, with those found so far. */
  readonly parents: Map<string, readonly string[]>;
  readonly parsed: ReadonlyMap<Sql, ParsedSql | undefined>;
  /** By their text, since the branches of a model repeat them. */
  readonly warnings: Map<string, Problem>;
}

const WORD = /[\w\u00c0-\ufffb]+/g;
/** A hash of the names that a statement is known to lack. A watching process meets it again after every save. */
const freeOf = new WeakMap<Sql, string>();

/**
 * Makes a dependency of each source or bare table name that stands for a table of this very project. Without one, it
 * would be read as it was before the run, and its new rows would be published untested.
 */
export async function linkOwnTables(manifest: Manifest, dialect: Dialect): Promise<Manifest> {
  const owners = new Map(manifest.nodes.flatMap((node) => ownedRelations(node).map((own) => [relationKey(own), node])));
  const models = manifest.nodes.filter((node) => node.kind === "model");
  const statements = [...models, ...manifest.tests, ...manifest.unitTests].flatMap(statementsOf);
  const suspects = mentioning(statements, manifest.nodes.flatMap(ownedRelations), dialect);
  const parsed = await parseSql(suspects, dialect);
  const linking: Linking = {
    owners,
    parents: new Map(manifest.nodes.map(({ id, parents }) => [id, parents])),
    parsed: new Map(suspects.map((sql, i) => [sql, parsed[i]])),
    warnings: new Map(),
  };

  const nodes = manifest.nodes.map((node) => linkNode(node, linking));
  const tests = manifest.tests.map((test) => {
    const found = new Set<string>();
    const sql = linkSql(test.sql, found, linking);
    return found.size ? { ...test, sql, parents: [...new Set([...test.parents, ...found])] } : test;
  });
  // Its model has had the warnings.
  const quiet = { ...linking, warnings: new Map() };
  const unitTests = manifest.unitTests.map((test) => ({
    ...test,
    sql: linkSql(test.sql, new Set(), quiet, test.model),
  }));
  const warnings = [...manifest.warnings, ...linking.warnings.values()];
  const isLinked = nodes.some((node, i) => node !== manifest.nodes[i]);
  return { ...manifest, nodes: isLinked ? parentsFirst(nodes) : nodes, tests, unitTests, warnings };
}

/** The statements that have the name of one of the relations outside comments. Most projects have none to parse. */
function mentioning(statements: readonly Sql[], relations: readonly Relation[], dialect: Dialect): Sql[] {
  const names = new Set(relations.map(({ name }) => name.toLowerCase()));
  const words = new Set([...names].map((name) => name.match(WORD)?.[0]));
  const key = hashOf([...names]);
  return statements.filter((sql) => {
    if (freeOf.get(sql) === key) return false;
    const text = textWithPlaceholders(sql);
    const hasWord = text
      .toLowerCase()
      .match(WORD)
      ?.some((word) => words.has(word));
    const hasName = hasWord && sqlTokens(text, dialect).some((token) => names.has(token.text));
    if (!hasName) freeOf.set(sql, key);
    return hasName;
  });
}

function linkNode(node: Node, linking: Linking): Node {
  if (node.kind === "model") return linkModel(node, linking);
  if (node.kind !== "source" || node.files || node.scan) return node;
  const owner = linking.owners.get(relationKey(node.relation));
  if (!owner) return node;
  const obstacle = obstacleTo(owner, node.relation, node.id, linking);
  if (obstacle) warn(linking, node.place, node.relation, owner, obstacle);
  else linking.parents.set(node.id, [owner.id]);
  return obstacle ? node : { ...node, aliasOf: owner.id, parents: [owner.id] };
}

function linkModel(node: ModelNode, linking: Linking): ModelNode {
  const found = new Set<string>();
  const [sql = node.sql, incrementalSql, touchedSql] = statementsOf(node).map((each) =>
    linkSql(each, found, linking, node.id),
  );
  if (!found.size) return node;
  const bareParents = [...found].filter((id) => !node.parents.includes(id));
  const parents = [...node.parents, ...bareParents];
  linking.parents.set(node.id, parents);
  return { ...node, sql, incrementalSql, touchedSql, parents, bareParents };
}

/** Turns the names of the project's tables into refs, and adds their ids to `found`. `reader` is the model's id. */
function linkSql(sql: Sql, found: Set<string>, linking: Linking, reader?: string): Sql {
  const { tokens = [], facts } = linking.parsed.get(sql) ?? {};
  let { parts } = sql;
  for (const table of (facts?.tables ?? tablesAtAGlance(tokens)).toSorted((a, b) => b.token - a.token)) {
    // Postgres looks in `public` too.
    const candidates = (table.schema ? [table.schema] : ["main", "public"]).map((schema) => ({
      schema,
      name: table.name,
    }));
    const relation = candidates.find((candidate) => linking.owners.has(relationKey(candidate)));
    const owner = relation && linking.owners.get(relationKey(relation));
    if (!owner) continue;
    const isSure =
      facts &&
      relation === candidates[0] &&
      !table.isAmbiguous &&
      !table.catalog &&
      !qualifiesColumns(relation, tokens);
    const [first, last] = [tokens[table.token], tokens[table.token + (table.schema ? 2 : 0)]];
    const obstacle =
      obstacleTo(owner, relation, reader, linking) ??
      (isSure ? undefined : "Headway cannot be sure that this table is meant");
    if (obstacle || !first || !last) {
      const line = sql.lines[textWithPlaceholders(sql).slice(0, first?.offset).split("\n").length - 1];
      warn(linking, { file: sql.file, line }, relation, owner, obstacle ?? "Headway cannot find the name");
      continue;
    }
    found.add(owner.id);
    const after = partsBetween({ parts }, last.offset + last.raw.length, Number.POSITIVE_INFINITY);
    parts = [...partsBetween({ parts }, 0, first.offset), { kind: "ref", id: owner.id }, ...after];
  }
  return parts === sql.parts ? sql : { ...sql, parts };
}

function obstacleTo(
  owner: Node,
  relation: Relation,
  reader: string | undefined,
  { parents }: Linking,
): string | undefined {
  if (relationKey(owner.relation) !== relationKey(relation)) return "a table of rejected lines cannot be a dependency";
  const isCycle = reader !== undefined && reach([owner.id], (id) => parents.get(id) ?? []).has(reader);
  return isCycle ? "a dependency on it would make a cycle" : undefined;
}

/** As in `raw.people.id`, which no longer resolves when the table is read from where it is staged. */
function qualifiesColumns(relation: Relation, tokens: readonly Token[]): boolean {
  const start = `${relationKey(relation)}.`;
  return tokens.some(
    (_, i) =>
      tokens
        .slice(i, i + 4)
        .map(({ text }) => text)
        .join("") === start,
  );
}

/** For a statement that cannot be parsed: what follows `from` or `join`. */
function tablesAtAGlance(tokens: readonly Token[]): NamedTable[] {
  return tokens.flatMap(({ text }, token) => {
    if (!["from", "join", "pivot", "unpivot"].includes(tokens[token - 1]?.text ?? "")) return [];
    const inSchema = tokens[token + 1]?.text === "." ? tokens[token + 2]?.text : undefined;
    return [{ token, schema: inSchema && text, name: inSchema ?? text, isAmbiguous: true }];
  });
}

function warn({ warnings }: Linking, place: Problem["place"], relation: Relation, owner: Node, obstacle: string): void {
  const message = `${relationName(relation)} is built by this project, but is read as it was before the run: ${obstacle}`;
  const call = owner.kind === "source" ? `source "${owner.area}" "${owner.name}"` : `ref "${owner.id}"`;
  const hint = `Write {{${call}}} to read its new rows. A model reads its own stored rows as {{this}}.`;
  warnings.set(`${place?.file} ${message}`, { place, message, hint });
}
