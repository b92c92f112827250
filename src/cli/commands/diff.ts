import { type Command, Option } from "commander";
import type { Selection } from "../../compile/select.ts";
import { action } from "../action.ts";
import { envOption, wholeNumber, withSelection } from "../flags.ts";

interface Flags extends Selection {
  readonly format: "text" | "json" | "markdown";
  readonly examples: number;
}

export function registerDiff(program: Command): void {
  withSelection(
    program.command("diff").description("show how an environment's columns and rows differ from production"),
  )
    .addOption(envOption())
    .addOption(
      new Option("--format <format>", "markdown is for a pull request")
        .choices(["text", "json", "markdown"])
        .default("text"),
    )
    .option("--examples <rows>", "how many rows to show of each kind of change", wholeNumber, 3)
    .action(
      action<Flags>(async ({ flags, options, reporter, signal }) => {
        const [{ openWorkspace }, { diff }, { diffMarkdown, diffText }] = await Promise.all([
          import("../../compile/workspace.ts"),
          import("../../features/diff/diff.ts"),
          import("../describe-diff.ts"),
        ]);
        const found = await diff(await openWorkspace(options), { ...flags, signal });
        for (const warning of found.warnings) reporter.warn(warning);
        if (flags.format === "json") process.stdout.write(`${JSON.stringify(found.models, null, 1)}\n`);
        else reporter.say((flags.format === "markdown" ? diffMarkdown : diffText)(found), { models: found.models });
      }),
    );
}
