import { type Command, Option } from "commander";
import { action } from "../action.ts";

export function registerLineage(program: Command): void {
  program
    .command("lineage <model.column>")
    .description("show where a column comes from")
    .option("--downstream", "show the columns and charts that it feeds")
    .addOption(new Option("--format <format>", "a tree, or a list").choices(["text", "json"]).default("text"))
    .action(
      action<{ downstream?: boolean; format: "text" | "json" }>(
        async ({ args: [name = ""], flags, options, reporter, signal }) => {
          const [{ openWorkspace }, { lineage }, { lineageTree }] = await Promise.all([
            import("../../compile/workspace.ts"),
            import("../../features/lineage/lineage.ts"),
            import("../describe-lineage.ts"),
          ]);
          const steps = await lineage(await openWorkspace(options), name, { ...flags, signal });
          if (flags.format === "json") process.stdout.write(`${JSON.stringify(steps, null, 1)}\n`);
          else reporter.say(lineageTree(steps), { steps });
        },
      ),
    );
}
