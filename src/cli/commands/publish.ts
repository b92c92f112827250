import type { Command } from "commander";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";
import type { RunFlags } from "../run-command.ts";

export function registerPublish(program: Command): void {
  withSelection(program.command("publish").description("build in DuckDB, then copy the marts that changed to a target"))
    .argument("<target>", "a target of profiles.yml, or the path of a second .duckdb file")
    .option("--full-refresh", "as for run, and then copy every selected mart whole")
    .action(
      action<RunFlags>(async (invocation) => {
        const [{ runCommand }, { loadSettings }, { isFileTarget }] = await Promise.all([
          import("../run-command.ts"),
          import("../../project/load-settings.ts"),
          import("../../engines/open.ts"),
        ]);
        const { args, flags, options } = invocation;
        // The project's usual target may be the very server that the marts go to.
        const keepsTarget = flags.target !== undefined || isFileTarget(loadSettings(options).target);
        return runCommand({
          ...invocation,
          flags: { ...flags, tests: true, publish: args[0] },
          options: keepsTarget ? options : { ...options, target: "duckdb" },
        });
      }),
    );
}
