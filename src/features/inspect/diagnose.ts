import { openWorkspace, type Workspace, type WorkspaceOptions } from "../../compile/workspace.ts";
import type { Reader } from "../../engines/engine.ts";
import { withReader } from "../../engines/open.ts";
import { scanFiles } from "../../files/scan-files.ts";
import { isFileSource, sourceFolders } from "../../run/source-folders.ts";
import { readState } from "../../state/state.ts";
import { BUILD } from "../../support/build.ts";
import { plural } from "../../support/plural.ts";

interface Diagnosis {
  readonly subject: string;
  readonly finding?: string;
  readonly error?: unknown;
}

/** Looks at all that a run needs, without changing the warehouse. */
export async function* diagnose(options: WorkspaceOptions, signal?: AbortSignal): AsyncIterable<Diagnosis> {
  yield { subject: "headway", finding: `${BUILD.version} on Node ${process.versions.node}` };
  const workspace = await openWorkspace(options);
  const { name, root, manifest, target } = workspace;
  yield {
    subject: "project",
    finding: `${name} in ${root}: ${plural(manifest.nodes.length, "node")}, ${plural(manifest.tests.length, "test")}`,
  };
  yield { subject: "target", finding: `${target.name} (${target.type}, ${plural(target.threads, "thread")})` };
  const attempt = (subject: string, finding: Promise<string>): Promise<Diagnosis> =>
    finding.then(
      (text) => ({ subject, finding: text }),
      (error) => ({ subject, error }),
    );
  if (manifest.nodes.some(isFileSource)) yield await attempt("data", countFiles(workspace));
  yield await attempt("connection", withReader(target, describeWarehouse, signal));
}

async function describeWarehouse(reader: Reader): Promise<string> {
  const built = plural((await readState(reader)).built.size, "relation");
  const [version] = /\d+(\.\d+)*/.exec(String((await reader.query("select version()")).rows)) ?? [];
  return `ok: ${reader.label} has ${built} built by Headway (${reader.dialect.type} ${version})`;
}

async function countFiles(workspace: Workspace): Promise<string> {
  const { manifest, dataLocation } = workspace;
  const folders = sourceFolders(workspace);
  try {
    const counts: string[] = [];
    for (const source of manifest.nodes.filter(isFileSource)) {
      const { present } = await scanFiles(await folders.of(source), source.files, new Map());
      counts.push(`${source.id}: ${plural(present, "file")}`);
    }
    return [dataLocation, ...counts].join("\n              ");
  } finally {
    await folders.close();
  }
}
