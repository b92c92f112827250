import type { Command } from "commander";
import { action } from "../action.ts";
import { envOption, type RowFormat, rowFormatOption, wholeNumber } from "../flags.ts";

export function registerShow(program: Command): void {
  program
    .command("show <model>")
    .description("preview a model's rows without building it")
    .option("--limit <rows>", "how many rows", wholeNumber, 10)
    .addOption(rowFormatOption())
    .addOption(envOption())
    .action(
      action<{ limit: number; format: RowFormat }>(async ({ args: [model = ""], flags, options, reporter, signal }) => {
        const [{ openWorkspace, preview }, { printRows }] = await Promise.all([
          import("../../index.ts"),
          import("../format-rows.ts"),
        ]);
        const rows = await preview(await openWorkspace(options), model.normalize("NFC"), {
          limit: flags.limit,
          signal,
          emit: (event) => event.event === "warning" && reporter.emit(event),
        });
        await printRows(rows, flags.format);
      }),
    );
}
