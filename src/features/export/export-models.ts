import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import path from "node:path";
import { isEphemeral, isMart, type ModelNode, type SeedNode } from "../../compile/manifest.ts";
import { type Selection, selectNodes } from "../../compile/select.ts";
import type { Workspace } from "../../compile/workspace.ts";
import type { Reader } from "../../engines/engine.ts";
import { withReader } from "../../engines/open.ts";
import type { DataFolder } from "../../files/folders/data-folder.ts";
import { openFolder } from "../../files/folders/open-folder.ts";
import { refuseEnvironment } from "../../project/environment.ts";
import { isUrl, resolveLocation } from "../../project/location.ts";
import { isLitter } from "../../project/project-files.ts";
import type { Emit } from "../../run/events.ts";
import { emptyAreas, idleNodes } from "../../run/idle-nodes.ts";
import { publishedAs, readState } from "../../state/state.ts";
import { HeadwayError, UsageError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import { temporaryFolder } from "../../support/temporary-folder.ts";
import type { ExternalTable } from "./create-table.ts";
import { type ExportFormat, FORMATS, type Prepared } from "./formats.ts";
import { recoverSwaps } from "./replace-files.ts";

export interface ExportOptions extends Selection {
  readonly format: ExportFormat;
  /** A folder or `s3://bucket/prefix`. Each model goes to a folder of its name below it. */
  readonly to: string;
  readonly compression?: "snappy" | "zstd";
  readonly emit?: Emit;
  readonly signal?: AbortSignal;
}

export interface Exported extends ExternalTable {
  readonly rows: number;
  /** The new version of a Delta table. */
  readonly version?: number;
}

type Exportable = ModelNode | SeedNode;

/** Exports published models; without a selection, the marts, or all if there are none. All are written to disk before the first is delivered. */
export async function exportModels(workspace: Workspace, options: ExportOptions): Promise<Exported[]> {
  refuseEnvironment(workspace.target, "export");
  const { format, compression = "snappy", emit, signal } = options;
  const location = resolveLocation(".", options.to);
  const destination = await openFolder(location);
  const scratch = scratchFor(location);
  const prepareAll = async (reader: Reader): Promise<[Exportable, Prepared][]> => {
    const nodes = await chosenNodes(reader, workspace, options);
    for (const { name } of nodes) await refuseStrangers(destination, name, format);
    const prepared: [Exportable, Prepared][] = [];
    for (const [i, node] of nodes.entries()) {
      const job = {
        node,
        reader,
        compression,
        folder: path.join(scratch, String(i)),
        memoryLimit: workspace.target.memory_limit,
      };
      prepared.push([node, await FORMATS[format].prepare(job)]);
    }
    return prepared;
  };
  try {
    const exported: Exported[] = [];
    for (const [{ name, relation, place }, { deliver, warnings = [], ...table }] of await withReader(
      workspace.target,
      prepareAll,
      signal,
    )) {
      signal?.throwIfAborted();
      exported.push({
        ...table,
        name,
        schema: relation.schema,
        location: `${location}/${name}`,
        version: await deliver(destination),
      });
      for (const message of warnings) emit?.({ event: "warning", problem: { place, message } });
    }
    return exported;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
    await destination.close();
  }
}

/** On disk, it lies inside the destination, so that delivering is a rename. */
function scratchFor(location: string): string {
  if (isUrl(location)) return temporaryFolder("export");
  mkdirSync(location, { recursive: true });
  recoverSwaps(location);
  return mkdtempSync(path.join(location, ".headway-export-"));
}

async function chosenNodes(reader: Reader, { manifest }: Workspace, options: ExportOptions): Promise<Exportable[]> {
  const stored = selectNodes(manifest, options).flatMap((node) =>
    node.kind === "source" || isEphemeral(node) ? [] : [node],
  );
  const wanted = options.select?.length || !stored.some(isMart) ? stored : stored.filter(isMart);
  if (!wanted.length) throw new UsageError("the selection holds no table or view to export");

  const state = await readState(reader);
  const idle = idleNodes(manifest, emptyAreas(manifest, state));
  const built = wanted.filter(({ relation }) => publishedAs(state, relation));
  const missing = wanted.filter((node) => !built.includes(node));
  const fault = missing.find(({ id }) => !idle.has(id) || !built.length);
  if (fault)
    throw new HeadwayError({
      message: `${fault.name} is not built in ${reader.label}`,
      hint: "Use `headway run` first.",
    });
  if (missing.length)
    options.emit?.({ event: "notice", message: `Skipping ${plural(missing.length, "model")} without data` });
  return built;
}

async function refuseStrangers(destination: DataFolder, name: string, format: ExportFormat): Promise<void> {
  const files = (await destination.list(name))
    .map((file) => file.path.slice(name.length + 1))
    .filter((file) => !isLitter(path.basename(file)));
  if (!FORMATS[format].owns(files, name)) {
    throw new HeadwayError({
      message: `${destination.location}/${name} holds files that are not a ${format} export of Headway's`,
      hint: "Move them away, or export to another place.",
    });
  }
  await FORMATS[format].check?.(destination, name);
}
