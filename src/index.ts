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
export type { Relation } from "./engines/dialect.ts";
export { type Cell, type Column, type Rows, records } from "./engines/engine.ts";
export { type Exported, type ExportOptions, exportModels } from "./export/export-models.ts";
export { type PreviewOptions, preview } from "./inspect/preview.ts";
export { type QueryOptions, query } from "./inspect/query.ts";
export { initProject } from "./project/init-project.ts";
export type { Target } from "./project/target.ts";
export { type PublishOptions, type PublishResult, publishMarts } from "./publish/publish-marts.ts";
export type { NodeResult, RunEvent, RunResult, TestResult } from "./run/events.ts";
export { type Orphans, prune } from "./run/prune.ts";
export { type RunOptions, run } from "./run/run.ts";
export { type TestOptions, test } from "./run/test.ts";
export { HeadwayError, type Place, type Problem, UsageError } from "./support/errors.ts";
export { type WatchOptions, watch } from "./watch/watch.ts";
export { openWorkspace, type Workspace, type WorkspaceOptions } from "./workspace.ts";
