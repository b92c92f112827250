import { Command, CommanderError, Option } from "commander";
import { BUILD } from "../support/build.ts";
import { registerAdopt } from "./commands/adopt.ts";
import { registerCollect } from "./commands/collect.ts";
import { registerCompact } from "./commands/compact.ts";
import { registerCompile } from "./commands/compile.ts";
import { registerDebug } from "./commands/debug.ts";
import { registerDiff } from "./commands/diff.ts";
import { registerDocs } from "./commands/docs.ts";
import { registerEnv } from "./commands/env.ts";
import { registerExport } from "./commands/export.ts";
import { registerInit } from "./commands/init.ts";
import { registerLineage } from "./commands/lineage.ts";
import { registerLs } from "./commands/ls.ts";
import { registerPrune } from "./commands/prune.ts";
import { registerPublish } from "./commands/publish.ts";
import { registerQuery } from "./commands/query.ts";
import { registerRoute } from "./commands/route.ts";
import { registerRun } from "./commands/run.ts";
import { registerServe } from "./commands/serve.ts";
import { registerShow } from "./commands/show.ts";
import { registerSuperset } from "./commands/superset.ts";
import { registerTest } from "./commands/test.ts";

const program = new Command("headway")
  .description("Build and test SQL models, and publish them only if every test passes.")
  .version(BUILD.version)
  .option("--project-dir <dir>", "the folder with project.yml")
  .option("-t, --target <name>", "a target of profiles.yml")
  .option("--data <dir>", "the data folder, or an s3:// prefix")
  .option("--vars <yaml>", "variables, as in '{name: value}'")
  .addOption(new Option("--log-format <format>", "how progress is written").choices(["text", "json"]))
  .option("--debug", "show stack traces")
  .configureHelp({ showGlobalOptions: true })
  .exitOverride();

const commands = [
  ...[registerRun, registerTest, registerCompile, registerLs, registerShow, registerQuery],
  ...[registerDiff, registerEnv, registerLineage, registerAdopt],
  ...[registerInit, registerDebug, registerPrune, registerPublish, registerExport],
  ...[registerSuperset, registerDocs, registerCollect, registerServe, registerCompact, registerRoute],
];
for (const register of commands) register(program);

// SQL may start with a comment. No flag's name holds a space, and with one in front it is not taken for a flag.
const argv = process.argv.map((argument) => (/^--[^=\s]*\s/.test(argument) ? ` ${argument}` : argument));

export const finished: Promise<unknown> = program.parseAsync(argv).catch((error: unknown) => {
  if (!(error instanceof CommanderError)) throw error;
  process.exitCode = error.exitCode === 0 ? 0 : 2;
});
