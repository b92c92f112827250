import type { Command } from "commander";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";
import type { RunFlags } from "../run-command.ts";

export function registerPublish(program: Command): void {
  withSelection(program.command("publish").description("build in DuckDB, then ship the marts that changed"))
    .argument("<target>", "a target of profiles.yml, or the path of a second .duckdb file")
    .option("--full-refresh", "rebuild and ship every selected mart")
    .action(
      action<RunFlags>(async (invocation) => {
        const [{ runCommand }, { loadSettings }] = await Promise.all([
          import("../run-command.ts"),
          import("../../project/load-settings.ts"),
        ]);
        const { args, flags, options } = invocation;
        // The project's usual target may be the very server that the marts go to.
        const usualWillDo = flags.target !== undefined || loadSettings(options).target.type === "duckdb";
        return runCommand({
          ...invocation,
          flags: { ...flags, tests: true, publish: args[0] },
          options: usualWillDo ? options : { ...options, target: "duckdb" },
        });
      }),
    );
}
