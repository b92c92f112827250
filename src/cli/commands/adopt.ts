import type { Command } from "commander";
import { relationName } from "../../engines/dialect.ts";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";

export function registerAdopt(program: Command): void {
  program
    .command("adopt <model>")
    .description("take over an existing table, with its rows, as an incremental model or snapshot")
    .option("--from <schema.table>", "copy this table, if it is not where the model lands")
    .action(
      action<{ from?: string }>(async ({ args: [model = ""], flags, options, reporter, signal }) => {
        const { adopt, openWorkspace } = await import("../../index.ts");
        const adopted = await adopt(await openWorkspace(options), model.normalize("NFC"), { from: flags.from, signal });
        if (adopted.original)
          reporter.notice(
            `The table as it was is ${relationName(adopted.original)}. Drop it when you no longer need it.`,
          );
        reporter.say(
          `Adopted ${plural(adopted.rows, "row")} as ${relationName(adopted.relation)}. The next run extends it.`,
          adopted,
        );
      }),
    );
}
