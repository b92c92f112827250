import { graphOf, reach } from "../../compile/graph.ts";
import { type DataTest, isEphemeral, type Manifest, type Node } from "../../compile/manifest.ts";
import { datasetName } from "../../engines/dataset-name.ts";
import { isFailure, type NodeResult, type RunResult, type TestResult } from "../../run/events.ts";
import { formatProblem } from "../../support/errors.ts";
import { type Column, storedName } from "../../support/rows.ts";
import { type ColumnLineage, columnLineage } from "../lineage/column-lineage.ts";
import { type ColumnRef, named } from "../lineage/scope.ts";
import { facet } from "./open-lineage-facets.ts";
import type { RunOutcome } from "./run-outcome.ts";

export interface OpenLineageJob {
  readonly name: string;
  readonly end: "COMPLETE" | "FAIL" | "ABORT";
  readonly error?: string;
  readonly time: { readonly startedAt?: string; readonly seconds: number } | undefined;
  readonly inputs: readonly object[];
  readonly outputs: readonly object[];
}

interface Graph {
  readonly settings: RunOutcome["settings"];
  readonly manifest: Manifest;
  readonly result: RunResult;
  readonly nodes: ReadonlyMap<string, Node>;
  readonly lineage: ColumnLineage;
}

/** One job for the tests, and one for each node that the run worked on, so that a catalogue draws the real graph. */
export async function openLineageJobs({ settings, manifest, result }: RunOutcome): Promise<OpenLineageJob[]> {
  if (!manifest || !result) return [];
  const built = result.nodes.flatMap(({ id, kind, status }) => (kind === "model" && status === "built" ? id : []));
  const ids = reach(built, (id) =>
    graphOf(manifest)
      .parents(id)
      .filter((parent) => !result.columns?.[parent]),
  );
  const lineage = await columnLineage({ ...settings, manifest }, { ids, stored: ({ id }) => result.columns?.[id] });
  const graph = { settings, manifest, result, lineage, nodes: new Map(manifest.nodes.map((node) => [node.id, node])) };
  return [...testJob(graph), ...result.nodes.flatMap((done) => nodeJob(graph, done))];
}

function nodeJob(graph: Graph, { id, status, rows, problems, startedAt, seconds }: NodeResult): OpenLineageJob[] {
  const node = graph.nodes.get(id);
  if (!node || isEphemeral(node) || (status !== "built" && status !== "failed")) return [];
  // What was built and then held back has changed no table.
  const isPublished = graph.result.published && !graph.result.heldBack?.includes(node.id);
  const end = status === "failed" ? "FAIL" : isPublished ? "COMPLETE" : "ABORT";
  const written = end === "COMPLETE" && rows !== undefined ? facet("outputStatistics", { rowCount: rows }) : {};
  return [
    {
      name: `${graph.settings.name}.${id}`,
      end,
      error: problems?.map(formatProblem).join("\n"),
      time: { startedAt, seconds },
      inputs: storedNodes(graph, node.parents).map((parent) => dataset(graph, parent)),
      outputs: [{ ...dataset(graph, node, columnFacet(graph, node)), outputFacets: written }],
    },
  ];
}

function testJob(graph: Graph): OpenLineageJob[] {
  const { manifest, result, settings } = graph;
  if (!result.tests.length) return [];
  const declared = new Map(manifest.tests.map((test) => [test.id, test]));
  const tested = new Map<Node, TestResult[]>();
  for (const test of result.tests) {
    for (const node of storedNodes(graph, test.subject ? [test.subject] : (declared.get(test.id)?.parents ?? []))) {
      tested.set(node, [...(tested.get(node) ?? []), test]);
    }
  }
  const inputs = [...tested].map(([node, tests]) => {
    const assertions = tests.map((test) => assertion(test, declared.get(test.id), result.columns?.[node.id]));
    return { ...dataset(graph, node), inputFacets: facet("dataQualityAssertions", { assertions }) };
  });
  const end = result.tests.some(isFailure) ? "FAIL" : "COMPLETE";
  return [{ name: `${settings.name}.${result.command}.tests`, end, time: result.testing, inputs, outputs: [] }];
}

/** `assertion` is the kind of test. `column` must be spelt as in the dataset's schema. */
function assertion(result: TestResult, declared: DataTest | undefined, columns: readonly Column[] = []): object {
  const { kind = "custom_sql", column } = result.kind === "data" ? (declared ?? {}) : { kind: result.kind };
  return {
    assertion: kind === "unit" ? "unit_test" : kind,
    name: result.id,
    column: column && (storedName(column, columns) ?? column),
    success: result.status === "pass",
    severity: { pass: undefined, warn: "warn", fail: "error", error: "error" }[result.status],
  };
}

/** An ephemeral model is no dataset, so what it reads stands in for it. */
function storedNodes(graph: Graph, ids: readonly string[]): Node[] {
  const nodes = ids.flatMap((id) => graph.nodes.get(id) ?? []);
  return [...new Set(nodes.flatMap((node) => (isEphemeral(node) ? storedNodes(graph, node.parents) : node)))];
}

/** A column whose inputs are not all known is left out. */
function columnFacet({ settings, result, nodes, lineage }: Graph, node: Node): object {
  const spelt = (id: string, name: string): string => storedName(name, result.columns?.[id] ?? []) ?? name;
  const inputFields = ({ model, column }: ColumnRef): (object | undefined)[] => {
    const parent = nodes.get(model);
    if (parent && !isEphemeral(parent))
      return [{ ...datasetName(settings.target, parent.relation), field: spelt(model, column) }];
    return named(lineage.get(model)?.columns ?? [], column)?.inputs.flatMap(inputFields) ?? [undefined];
  };
  const columns = node.kind === "model" ? lineage.get(node.id)?.columns : undefined;
  const fields = columns?.flatMap(({ name, inputs }) => {
    const found = [...new Map(inputs.flatMap(inputFields).map((field) => [JSON.stringify(field), field])).values()];
    return name && !found.includes(undefined) ? [[spelt(node.id, name), { inputFields: found }]] : [];
  });
  return fields ? facet("columnLineage", { fields: Object.fromEntries(fields) }) : {};
}

function dataset({ settings, result }: Graph, node: Node, facets: object = {}): object {
  const fields = result.columns?.[node.id]?.map(({ name, type }) => ({
    name,
    type,
    description: node.columns.find((column) => column.name === name)?.description,
  }));
  return {
    ...datasetName(settings.target, node.relation),
    facets: { ...(fields && facet("schema", { fields })), ...facets },
  };
}
