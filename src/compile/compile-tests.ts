import type { SqlFile } from "../project/load-project.ts";
import type { Yaml } from "../project/parse-yaml.ts";
import { within } from "../project/parse-yaml.ts";
import { type BuiltInTest, type TestEntry, type TestSettings, testSettingsSchema } from "../project/test-schema.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { collecting, type Place, type Problem, UsageError } from "../support/errors.ts";
import { hashOf } from "../support/hash.ts";
import { BUILT_IN_TESTS, type TestContext, type TestSql } from "./built-in-tests.ts";
import type { DataTest, Node, Threshold } from "./manifest.ts";
import { inlineLayers } from "./merge-config.ts";
import { finishSql } from "./sql/finish-sql.ts";
import { CallError, type Fragment, placeholderFragment, sql, trimmed } from "./template/fragment.ts";
import { parseTemplate } from "./template/parse.ts";
import { render, renderMacro, startRendering } from "./template/render.ts";
import { type Environment, knownId, type Rendering, sourceId } from "./template/sql-helpers.ts";

interface Tested {
  readonly tests?: readonly TestEntry[] | null;
  readonly data_tests?: readonly TestEntry[] | null;
}

interface TestedColumn extends Tested {
  readonly name: string;
  readonly tags?: readonly string[];
  readonly config?: { readonly tags?: readonly string[] };
}

export type TestedNode = Tested & { readonly columns?: readonly TestedColumn[] | null };

/** The tests that YAML declares on a node and its columns. */
export function compileDeclaredTests(
  node: Node,
  yaml: Yaml<TestedNode>,
  environment: Environment,
  problems: Problem[],
): DataTest[] {
  const declaredOn = ({ value, placeOf }: Yaml<Tested>, column?: string): DataTest[] =>
    (["tests", "data_tests"] as const).flatMap((key) =>
      (value[key] ?? []).flatMap(
        (entry, i) =>
          collecting(problems, () => compileDeclared(node, column, entry, placeOf([key, i]), environment)) ?? [],
      ),
    );
  const columns = yaml.value.columns ?? [];
  return [
    ...declaredOn(yaml),
    ...columns.flatMap((column, i) => {
      const tests = declaredOn(within(yaml, ["columns", i], column), column.name);
      const tags = [...(column.tags ?? []), ...(column.config?.tags ?? [])];
      return tags.length ? tests.map((test) => ({ ...test, tags: [...new Set([...test.tags, ...tags])] })) : tests;
    }),
  ];
}

export function compileSqlTest({ name, file, text }: SqlFile, environment: Environment): DataTest | undefined {
  const rendering = startRendering(environment, "test");
  const query = render(parseTemplate(text, file), rendering);
  const settings: TestSettings = Object.assign({}, ...inlineLayers(rendering, file, testSettingsSchema));
  const failing = settings.where ? sql`select * from (\n${query}\n) as _failing where ${settings.where}` : query;
  return toTest(name, { file }, { failing }, settings, rendering);
}

/** The id of the node that `ref('x')`, `source('a', 'b')` or a bare name stands for. */
export function referencedId(reference: string, ids: ReadonlySet<string>): string {
  const [, kind, first = "", second] =
    /^(ref|source)\(\s*["']([^"']+)["']\s*(?:,\s*["']([^"']+)["']\s*)?\)$/.exec(reference.trim()) ?? [];
  if (!kind) return knownId(reference, ids);
  return knownId(kind === "source" ? sourceId(first, second ?? "") : (second ?? first), ids);
}

/** Gives a mistake in a line of YAML its place. */
export function atPlace<T>(place: Place, step: () => T): T {
  try {
    return step();
  } catch (error) {
    throw error instanceof CallError ? new UsageError({ place, message: error.message, hint: error.hint }) : error;
  }
}

function compileDeclared(
  node: Node,
  onColumn: string | undefined,
  entry: TestEntry,
  place: Place,
  environment: Environment,
): DataTest | undefined {
  const [written = "", given] = typeof entry === "string" ? [entry] : (Object.entries(entry)[0] ?? []);
  const { config, arguments: nested, ...flat } = (given ?? {}) as Record<string, Record<string, unknown> | undefined>;
  const { column_name: column = onColumn, ...all } = { ...flat, ...nested, ...config } as TestSettings & {
    column_name?: string;
  };
  const takesMeta = environment.macros.get(`test_${written}`)?.some((macro) => macro.args.includes("meta"));
  const isArgument = (key: string): unknown => !(key in testSettingsSchema.shape) || (key === "meta" && takesMeta);
  const ownArgs = Object.fromEntries(Object.entries(all).filter(([key]) => isArgument(key)));
  const [kind, args] = inOwnTerms(written, ownArgs, column && environment.dialect.identifier(column));

  const rendering = startRendering(environment, "test");
  const relation = (id: string): Fragment => {
    rendering.parents.add(id);
    return placeholderFragment({ kind: "ref", id });
  };
  const expand = (text: string | number): Fragment =>
    trimmed(
      (String(text).includes("{{")
        ? render(parseTemplate(String(text), place.file, place.line), rendering)
        : sql`${text}`
      ).pieces,
    );
  const where = all.where ? expand(all.where) : "true";
  const model = all.where ? sql`(select * from ${relation(node.id)} as _subject where ${where})` : relation(node.id);
  const context: TestContext = {
    dialect: environment.dialect,
    rows: sql`${model} as _subject`,
    column,
    where,
    expand,
    relation: (reference) => relation(referencedId(reference, environment.ids)),
  };

  const built = atPlace(place, () =>
    Object.hasOwn(BUILT_IN_TESTS, kind) && !environment.macros.has(`test_${kind}`)
      ? BUILT_IN_TESTS[kind as BuiltInTest](args as never, context)
      : ownTest(kind, { ...args, model }, context, place, rendering),
  );
  const settings: TestSettings = Object.assign({}, ...inlineLayers(rendering, place.file, testSettingsSchema), all);
  const id = [kind, node.id.replace(/^source:/, "").replace(".", "_"), column ?? built.groupedBy?.join("_")]
    .filter(Boolean)
    .join("_");
  const { columns, group_by, field } = args as { columns?: string[]; group_by?: string[]; field?: string };
  const named = [column, field, columns, group_by].flat().filter((name) => typeof name === "string");
  return toTest(id, place, { ...built, kind, column, columns: named }, settings, rendering, node.id);
}

/** The test and arguments that one of dbt_utils stands for. Any other stays as it is. */
function inOwnTerms(kind: string, args: Record<string, unknown>, column?: string): [string, Record<string, unknown>] {
  switch (kind) {
    case "dbt_utils.accepted_range":
      return ["accepted_range", args];
    case "dbt_utils.expression_is_true":
      return ["expression", column && args.expression ? { expression: `${column} ${args.expression}` } : args];
    case "dbt_utils.unique_combination_of_columns":
      return ["unique", { columns: args.combination_of_columns }];
    default:
      return [kind, args];
  }
}

/** A generic test from macros/. */
function ownTest(
  kind: string,
  args: Record<string, unknown>,
  context: TestContext,
  place: Place,
  rendering: Rendering,
): TestSql {
  const own = [...rendering.macros.keys()].flatMap((name) => /^test_(.*)/.exec(name)?.[1] ?? []);
  if (!own.includes(kind)) {
    const hint =
      didYouMean(kind, [...Object.keys(BUILT_IN_TESTS), ...own]) ??
      `Define it in macros/test_${kind.replace(/.*\./, "")}.sql${kind.includes(".") ? ", and name it without its package" : ""}.`;
    throw new CallError(`unknown test "${kind}"`, hint);
  }
  const named = Object.entries(args).map(([key, value]) => {
    if (typeof value !== "string") return [key, value];
    if (/^(ref|source)\(.*\)$/.test(value)) return [key, context.relation(value)];
    return [key, value.includes("{{") ? context.expand(value) : value];
  });
  if (context.column) named.push(["column_name", context.dialect.identifier(context.column)]);
  return {
    failing: renderMacro(
      `test_${kind}`,
      Object.fromEntries(named),
      parseTemplate("", place.file, place.line),
      rendering,
    ),
  };
}

function toTest(
  id: string,
  place: Place,
  built: TestSql & Pick<DataTest, "kind" | "column" | "columns">,
  settings: TestSettings,
  rendering: Rendering,
  subject?: string,
): DataTest | undefined {
  if (settings.enabled === false) return undefined;
  const sql = finishSql(built.failing, rendering.dialect, place.file, place.line);
  const warnIf = threshold(settings.warn_if);
  const errorIf = settings.severity?.toLowerCase() === "warn" ? undefined : threshold(settings.error_if);
  // A condition with a subquery can depend on rows other than the one that it judges.
  const screen = built.screen?.text;
  const isSimple = !built.screen || (screen !== undefined && !/\bselect\b/i.test(screen));
  return {
    id: settings.name ?? id,
    place,
    description: settings.description?.trim(),
    kind: built.kind,
    column: built.column,
    subject,
    parents: [...rendering.parents],
    tags: settings.tags ?? [],
    sql,
    screen: isSimple ? screen : undefined,
    groupedBy: isSimple ? built.groupedBy : undefined,
    warnIf,
    errorIf,
    columns: built.columns,
    hash: hashOf(sql.parts, warnIf, errorIf),
  };
}

function threshold(text = "!= 0"): Threshold {
  const [, operator = "", count] = /([=!<>]+)\s*(\d+)/.exec(text) ?? [];
  return { operator: operator.replace("==", "=").replace("<>", "!=") as Threshold["operator"], count: Number(count) };
}

/** Numbers the tests whose names repeat. */
export function withUniqueIds(tests: readonly DataTest[]): DataTest[] {
  const taken = new Set<string>();
  return tests.map((test) => {
    let id = test.id;
    for (let n = 2; taken.has(id); n++) id = `${test.id}_${n}`;
    taken.add(id);
    return id === test.id ? test : { ...test, id };
  });
}
