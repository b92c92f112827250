import { DIALECTS } from "../engines/dialects.ts";
import { loadProject, type Project, type SqlFile } from "../project/load-project.ts";
import type { Settings } from "../project/load-settings.ts";
import { within, type Yaml } from "../project/parse-yaml.ts";
import type { ProjectFiles } from "../project/project-files.ts";
import { didYouMean } from "../support/did-you-mean.ts";
import { collecting, formatProblem, type Place, type Problem, UsageError } from "../support/errors.ts";
import { nameProblems } from "./check-names.ts";
import { compileModel, compileSeed } from "./compile-model.ts";
import { type CompileOnce, compilingOnce } from "./compile-once.ts";
import { compileSource } from "./compile-source.ts";
import { compileDeclaredTests, compileSqlTest, type TestedNode, withUniqueIds } from "./compile-tests.ts";
import { compileUnitTest } from "./compile-unit-test.ts";
import { environmentVariablesKey } from "./environment-variables.ts";
import { misspeltFolders } from "./folder-config.ts";
import { parentsFirst } from "./graph.ts";
import { linkOwnTables } from "./link-own-tables.ts";
import { type Analysis, type DataTest, type Manifest, type Node, placeholdersIn, type UnitTest } from "./manifest.ts";
import type { Reuse } from "./reuse-manifest.ts";
import { finishSql } from "./sql/finish-sql.ts";
import { loadMacros } from "./template/macros.ts";
import { parseTemplate } from "./template/parse.ts";
import { render, startRendering } from "./template/render.ts";
import { type Environment, sourceId } from "./template/sql-helpers.ts";
import { varHasher } from "./var-hasher.ts";

/** Compiles every file, and reports all faults in one list. */
export async function compileProject(settings: Settings, files: ProjectFiles, reuse?: Reuse): Promise<Manifest> {
  const { project, environment } = prepare(settings, reuse?.files ?? files);
  const problems = misspeltFolders(settings, [...files.keys()]);
  const once = compilingOnce(project, settings, environment, environmentVariablesKey(files), problems);
  const declared = compileNodes(project, settings, environment, problems, once, reuse);
  const disabled = new Set(
    declared.flatMap(({ node }) => (node.kind !== "source" && !node.config.enabled ? [node.id] : [])),
  );
  const enabled = declared.filter(({ node }) => !disabled.has(node.id));
  const nodes = enabled.map(({ node }) => node);
  if (reuse && !reuse.fits(nodes)) return compileProject(settings, files);
  for (const { place, parents } of nodes) {
    for (const id of parents)
      if (disabled.has(id)) problems.push({ place, message: `it reads ${id}, which is disabled` });
  }
  problems.push(...nameProblems(nodes, environment.dialect));
  problems.push(...enabled.flatMap(({ testProblems }) => testProblems));

  const tests = [
    ...enabled.flatMap((each) => each.tests),
    ...project.sqlTests.flatMap((file) => once(file.file, [file.text], () => compileSqlTest(file, environment))),
  ].filter(({ parents }) => !parents.some((id) => disabled.has(id)));

  const models = new Map(project.models.map((file) => [file.name, file]));
  const unitTests = project.unitTests
    .filter(({ value }) => !disabled.has(value.model))
    .flatMap((yaml) => {
      const { file, text } = models.get(yaml.value.model) ?? {};
      const compile = (): UnitTest => compileUnitTest(yaml, models, environment);
      return once(`unit:${yaml.value.name}`, [yaml.value, file, text], compile);
    });
  const analyses = compileAnalyses(project, environment, problems, once).filter(
    ({ sql }) => !placeholdersIn(sql, "ref").some(({ id }) => disabled.has(id)),
  );
  const ordered = collecting(problems, () => parentsFirst(nodes)) ?? [];
  refuse(problems);
  const manifest = { nodes: ordered, tests: withUniqueIds(tests), unitTests, analyses, warnings: project.strayFiles };
  return linkOwnTables(manifest, environment.dialect);
}

/** Gives a function that compiles SQL which is in no file of the project, with the project's refs and macros. */
export function queryCompiler(settings: Settings, files: ProjectFiles): (text: string, place: Place) => Analysis {
  const { environment } = prepare(settings, files);
  return (text, { file, line }) => compileQuery({ name: file, file, text }, environment, line);
}

/** A fault in this step would come back as unknown names all over the project, so it is reported alone. */
function prepare(settings: Settings, files: ProjectFiles): { project: Project; environment: Environment } {
  const problems: Problem[] = [];
  const project = loadProject(files, problems);
  const macros = loadMacros(project.macros, problems);
  const named = [
    ...[...project.models, ...project.seeds].map(({ name, file }) => ({ name, place: { file } })),
    ...project.sources.flatMap(({ value, placeOf }) =>
      value.tables.map((table, i) => ({ name: sourceId(value.name, table.name), place: placeOf(["tables", i]) })),
    ),
  ];
  const ids = new Set(byName(named, problems).keys());
  refuse(problems);
  const { target, vars } = settings;
  const environment = {
    dialect: DIALECTS[target.type],
    targetName: target.name,
    vars: { ...project.vars, ...vars },
    macros,
    ids,
  };
  return { project, environment };
}

/** A node with the tests that its YAML declares. The tests' faults do not count if the node is disabled. */
interface Declared {
  readonly node: Node;
  readonly tests: readonly DataTest[];
  readonly testProblems: readonly Problem[];
}

function compileNodes(
  project: Project,
  settings: Settings,
  environment: Environment,
  problems: Problem[],
  once: CompileOnce,
  reuse: Reuse | undefined,
): Declared[] {
  const [{ root }, { protos }, { dialect }] = [settings, project, environment];
  const hashVars = varHasher(project, settings, environment);
  const one = (id: string, key: string, yaml: Yaml<TestedNode> | undefined, compileNode: () => Node): Declared[] =>
    once(id, [key, yaml?.value], () => {
      const [node, testProblems] = [compileNode(), []];
      return { node, tests: yaml ? compileDeclaredTests(node, yaml, environment, testProblems) : [], testProblems };
    });
  const ofSeeds = propertiesFor("seed", project.seeds, project.seedProperties, problems);
  const ofModels = propertiesFor("model", project.models, project.modelProperties, problems);
  return [
    ...project.sources.flatMap((source) =>
      source.value.tables.flatMap((table, i) => {
        const yaml = within(source, ["tables", i], table);
        const compile = (): Node => compileSource(source.value, yaml, { root, dialect, protos });
        return one(sourceId(source.value.name, table.name), JSON.stringify([root, protos]), yaml, compile);
      }),
    ),
    ...project.seeds.flatMap((file) =>
      one(file.file, file.hash, ofSeeds.get(file.name), () =>
        compileSeed(file, ofSeeds.get(file.name)?.value, settings),
      ),
    ),
    ...project.models.flatMap((file) => {
      const reused = reuse?.models.get(file.name);
      if (reused) return [{ ...reused, testProblems: [] }];
      const yaml = ofModels.get(file.name);
      return one(file.file, file.text, yaml, () => compileModel(file, yaml, settings, environment, hashVars));
    }),
  ];
}

function compileAnalyses(
  project: Project,
  environment: Environment,
  problems: Problem[],
  once: CompileOnce,
): Analysis[] {
  const described = propertiesFor("analysis", project.analyses, project.analysisProperties, problems);
  byName(
    project.analyses.map(({ name, file }) => ({ name, place: { file } })),
    problems,
  );
  return project.analyses
    .flatMap((file) => once(file.file, [file.text], () => compileQuery(file, environment)))
    .map((analysis) => ({ ...analysis, description: described.get(analysis.name)?.value.description?.trim() }));
}

/** Compiles a query that builds nothing: an analysis, or SQL given on the spot. `line` places one that stands in YAML. */
function compileQuery({ name, file, text }: SqlFile, environment: Environment, line?: number): Analysis {
  const rendering = startRendering(environment, "analysis");
  const sql = finishSql(render(parseTemplate(text, file, line), rendering), environment.dialect, file, line);
  return { name, sql, parameters: rendering.parameters };
}

/** Each file's entry in YAML. An entry for no file is a fault, or its tests would silently never run. */
function propertiesFor<T extends { readonly name: string }>(
  kind: string,
  files: readonly Pick<SqlFile, "name">[],
  entries: readonly Yaml<T>[],
  problems: Problem[],
): Map<string, Yaml<T>> {
  const names = new Set(files.map(({ name }) => name));
  const found = byName(
    entries.map((yaml) => ({ ...yaml, name: yaml.value.name, place: yaml.placeOf(["name"]) })),
    problems,
  );
  for (const { name, place } of found.values()) {
    if (!names.has(name))
      problems.push({ place, message: `there is no ${kind} "${name}"`, hint: didYouMean(name, names) });
  }
  return found;
}

function byName<T extends { readonly name: string; readonly place: Place }>(
  items: readonly T[],
  problems: Problem[],
): Map<string, T> {
  const found = new Map<string, T>();
  for (const item of items) {
    const twin = found.get(item.name);
    if (twin) problems.push({ place: item.place, message: `"${item.name}" is also in ${twin.place.file}` });
    else found.set(item.name, item);
  }
  return found;
}

function refuse(problems: readonly Problem[]): void {
  // A fault in a macro is found once for each of its callers.
  const distinct = new Map(problems.map((problem) => [formatProblem(problem), problem]));
  if (distinct.size) throw new UsageError([...distinct.values()]);
}
