import { type Command, Option } from "commander";
import { action } from "../action.ts";
import { envOption, withSelection } from "../flags.ts";
import type { RunFlags } from "../run-command.ts";

export function registerRun(program: Command): void {
  withSelection(program.command("run").alias("build").description("load, build, test and publish what has changed"))
    .option("--full-refresh", "load every file and rebuild every model; snapshots keep their history")
    .option("--no-tests", "publish without testing")
    .option("--keep-going", "after a failure, still publish what does not depend on it")
    .option("--watch", "run again whenever a file changes")
    .addOption(new Option("--dry-run", "only say what would be built, and why").conflicts(["watch", "publish"]))
    .option("--publish <target>", "then copy the marts to this target")
    .addOption(new Option("--junit <file>", "also write a JUnit report").conflicts(["watch", "dryRun"]))
    .option("--warn-error", "treat every warning as a failure")
    .addOption(envOption())
    .action(action<RunFlags>(async (invocation) => (await import("../run-command.ts")).runCommand(invocation)));
}
