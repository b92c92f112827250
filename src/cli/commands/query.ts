import { type Command, InvalidArgumentError } from "commander";
import { action } from "../action.ts";
import { envOption, type RowFormat, rowFormatOption } from "../flags.ts";

export function registerQuery(program: Command): void {
  program
    .command("query <sql-or-analysis>")
    .description("run a read-only query, or a saved analysis")
    .option("--param <name=value>", "a parameter of the analysis; repeat it for more", addParameter)
    .addOption(rowFormatOption())
    .addOption(envOption())
    .action(
      action<{ param?: Record<string, string>; format: RowFormat }>(
        async ({ args: [text = ""], flags, options, reporter, signal }) => {
          const [{ query }, { rowPrinter }] = await Promise.all([
            import("../../features/inspect/query.ts"),
            import("../format-rows.ts"),
          ]);
          const printer = rowPrinter(flags.format);
          await query(options, text, {
            parameters: flags.param,
            signal,
            onRows: printer.add,
            onWarning: reporter.warn,
          });
          await printer.end();
        },
      ),
    );
}

function addParameter(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value = ""] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined) throw new InvalidArgumentError("Write it as name=value.");
  return { ...earlier, [name]: value };
}
