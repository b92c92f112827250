import { readFileSync } from "node:fs";
import path from "node:path";
import type { Workspace } from "../../compile/workspace.ts";
import { withReader } from "../../engines/open.ts";
import { SAMPLE_FOLDER } from "../../project/load-settings.ts";
import type { RunResult } from "../../run/events.ts";
import { readPublished } from "../../state/published.ts";
import type { State } from "../../state/state.ts";
import type { Problem } from "../../support/errors.ts";
import { writeWhole } from "../../support/write-whole.ts";
import { loadDashboards } from "../dashboards/load-dashboards.ts";
import { readColumns } from "../dashboards/read-columns.ts";
import { countNodeRows } from "./count-rows.ts";
import { renderPage } from "./render-page.ts";
import { siteDashboards } from "./site-dashboards.ts";
import type { SiteData } from "./site-data.ts";
import { siteNodes } from "./site-nodes.ts";

const BUILD_FIRST = "Run `headway run`, then `headway docs` again.";

interface WrittenSite {
  /** Absolute. */
  readonly file: string;
  readonly warnings: readonly Problem[];
}

/** Writes the site: one HTML file that needs no server or network. By default it is target/docs.html. */
export async function writeSite(project: Workspace, out?: string, signal?: AbortSignal): Promise<WrittenSite> {
  const { root, name, target } = project;
  const warnings: Problem[] = [];
  const site = await withReader(
    target,
    async (reader): Promise<SiteData> => {
      const { workspace, state, warnings: behind } = await readPublished(project, reader);
      const { manifest } = workspace;
      const dashboards = loadDashboards(root, manifest);
      warnings.push(...behind);
      const columns = await readColumns(reader, manifest.nodes);
      const rowCounts = await countNodeRows(reader, manifest.nodes, state, warnings);
      const run = lastRun(root, reader.label, target.environment?.name);
      if (state.built.size === 0) warnings.push({ message: `nothing is built in ${reader.label}`, hint: BUILD_FIRST });
      return {
        project: name,
        target: target.environment ? `${target.name} in the environment ${target.environment.name}` : target.name,
        writtenAt: new Date().toISOString(),
        isSample: [...state.built.values()].some(({ loaded }) => loaded?.folder === SAMPLE_FOLDER),
        notice:
          [noticeOf(state, run), ...behind.map(({ message }) => `Warning: ${message}.`)].join(" ").trim() || undefined,
        nodes: await siteNodes(workspace, { dialect: reader.dialect, state, columns, rowCounts, run, dashboards }),
        dashboards: await siteDashboards(dashboards, { reader, columns, rowCounts, warnings }),
      };
    },
    signal,
  );
  signal?.throwIfAborted();
  const file = path.resolve(out ?? path.join(root, "target/docs.html"));
  writeWhole(file, renderPage(site));
  return { file, warnings };
}

function noticeOf({ built }: State, run: RunResult | undefined): string | undefined {
  if (run && !run.ok) {
    if (run.command !== "run") return "The last `headway test` failed. The Models page shows which tests.";
    return run.published
      ? "The last run failed, and published only a part of its changes. The Models page shows what failed."
      : "The last run failed, so it published nothing. Rows and charts are from before it. The Models page shows what failed.";
  }
  return built.size === 0 ? `Nothing is built yet. ${BUILD_FIRST}` : undefined;
}

/** The last run or test, if it was on this warehouse. Only this file knows of failures, which are never published. */
function lastRun(root: string, warehouse: string, environment?: string): RunResult | undefined {
  try {
    const result = JSON.parse(readFileSync(path.join(root, "target/run_results.json"), "utf8"));
    return result.warehouse === warehouse && result.environment === environment ? result : undefined;
  } catch {
    return undefined;
  }
}
