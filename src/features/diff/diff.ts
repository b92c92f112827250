import { isMaterialized, type Manifest, type Node } from "../../compile/manifest.ts";
import { type Selection, selectNodes } from "../../compile/select.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Relation } from "../../engines/dialect.ts";
import { columnsOf, type Reader } from "../../engines/engine.ts";
import { withReader } from "../../engines/open.ts";
import { formerTable } from "../../run/history.ts";
import { readPublished } from "../../state/published.ts";
import { publishedAs } from "../../state/state.ts";
import { type Problem, UsageError } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";
import { type Column, storedName } from "../../support/rows.ts";
import { diffRows, type RowDiff, type Side } from "./diff-rows.ts";

export interface DiffOptions extends Selection {
  /** How many rows to show of each kind of change. */
  readonly examples?: number;
  readonly signal?: AbortSignal;
}

export interface ModelDiff extends RowDiff {
  readonly model: string;
  /** Production has no table for it. */
  readonly is_new: boolean;
  /** The project or production has changed since the environment built it. */
  readonly is_outdated: boolean;
  readonly columns_added: readonly Column[];
  readonly columns_removed: readonly Column[];
  readonly columns_retyped: readonly { readonly name: string; readonly before: string; readonly after: string }[];
}

export interface Diff {
  readonly environment: string;
  /** Parents first. */
  readonly models: readonly ModelDiff[];
  readonly warnings: readonly Problem[];
}

/** Sets each table of the workspace's environment against production's. */
export async function diff(workspace: Workspace, options: DiffOptions = {}): Promise<Diff> {
  const { manifest, target } = workspace;
  const { environment } = target;
  if (!environment) throw new UsageError({ message: "diff needs an environment", hint: "Add --env NAME." });
  const selected = selectNodes(manifest, options);
  const compare = async (reader: Reader): Promise<Diff> => {
    const published = await readPublished(workspace, reader);
    const { production, own } = published;
    const sideOf = async (relation: Relation): Promise<Side> => ({
      relation,
      columns: await columnsOf(reader, relation),
    });
    const built = selected.flatMap((node) => {
      const record = own.get(node.id);
      return record ? [{ node, record }] : [];
    });
    const models = await inParallel(
      built,
      reader.threads,
      async ({ node, record }): Promise<Omit<ModelDiff, "is_outdated">> => {
        const old = publishedAs(production, node.relation) ?? formerTable(node, production, workspace.name);
        const [before, after] = await Promise.all([old && sideOf(old.relation), sideOf(record.relation)]);
        const rows = await diffRows(reader, before, after, keysOf(node, manifest), options.examples ?? 3);
        return { model: node.id, is_new: !old, ...diffColumns(before?.columns ?? [], after.columns), ...rows };
      },
    );
    // On a server, production may have published meanwhile.
    const { outdated, warnings } = reader.runsInProcess ? published : await readPublished(workspace, reader);
    const marked = models.map((each) => ({ ...each, is_outdated: outdated.has(each.model) }));
    return { environment: environment.name, models: marked, warnings };
  };
  return withReader(target, compare, options.signal);
}

function diffColumns(
  before: readonly Column[],
  after: readonly Column[],
): Pick<ModelDiff, `columns_${"added" | "removed" | "retyped"}`> {
  return {
    columns_added: after.filter(({ name }) => !storedName(name, before)),
    columns_removed: before.filter(({ name }) => !storedName(name, after)),
    columns_retyped: after.flatMap(({ name, type }) => {
      const old = before.find((column) => column.name === storedName(name, before));
      return old && old.type !== type ? [{ name, before: old.type, after: type }] : [];
    }),
  };
}

/** What may identify a row: the node's settings first, then its `unique` tests. */
function keysOf(node: Node, { tests }: Manifest): (readonly string[])[] {
  const config = node.kind === "source" ? undefined : node.config;
  const [primary_key, unique_key] = [config?.primary_key, config?.unique_key];
  const ofSettings = isMaterialized(node, "snapshot")
    ? [[...(unique_key ?? []), "valid_from"]]
    : [primary_key, unique_key];
  const ofTests = tests.flatMap(({ subject, groupedBy }) => (subject === node.id ? [groupedBy] : []));
  return [...ofSettings, ...ofTests].flatMap((key) => (key?.length ? [key] : []));
}
