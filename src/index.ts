export type {
  Analysis,
  DataTest,
  Manifest,
  ModelNode,
  Node,
  SeedNode,
  SourceNode,
  UnitTest,
} from "./compile/manifest.ts";
export { type Selection, selectNodes } from "./compile/select.ts";
export { openWorkspace, type Workspace, type WorkspaceOptions } from "./compile/workspace.ts";
export type { Relation } from "./engines/dialect.ts";
export { type Diff, type DiffOptions, diff, type ModelDiff } from "./features/diff/diff.ts";
export { type Exported, type ExportOptions, exportModels } from "./features/export/export-models.ts";
export { type PreviewOptions, preview } from "./features/inspect/preview.ts";
export { type QueryOptions, query } from "./features/inspect/query.ts";
export { type LineageOptions, type LineageStep, lineage } from "./features/lineage/lineage.ts";
export { type PublishOptions, type PublishResult, publishMarts } from "./features/publish/publish-marts.ts";
export { type WatchOptions, watch } from "./features/watch/watch.ts";
export { initProject } from "./project/init-project.ts";
export type { Target } from "./project/target.ts";
export { type Adopted, type AdoptOptions, adopt } from "./run/adopt.ts";
export { dropEnvironment, type EnvironmentSummary, listEnvironments } from "./run/environments.ts";
export type { NodeResult, RunEvent, RunResult, TestResult } from "./run/events.ts";
export { type Orphans, prune } from "./run/prune.ts";
export { type RunOptions, run } from "./run/run.ts";
export { type TestOptions, test } from "./run/test.ts";
export { HeadwayError, type Place, type Problem, UsageError } from "./support/errors.ts";
export { type Cell, type Column, type Rows, records } from "./support/rows.ts";
