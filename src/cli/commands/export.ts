import { type Command, Option } from "commander";
import type { ExportOptions } from "../../features/export/export-models.ts";
import { UsageError } from "../../support/errors.ts";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";

export function registerExport(program: Command): void {
  withSelection(program.command("export").description("write published models as Parquet, Delta Lake or CSV"))
    .requiredOption("--to <dir>", "a folder or s3:// prefix; each model goes to <dir>/<model>")
    .addOption(new Option("--format <format>", "what to write").choices(["parquet", "delta", "csv"]).default("parquet"))
    .addOption(
      new Option("--compression <codec>", "for Parquet and Delta; snappy by default").choices(["snappy", "zstd"]),
    )
    .addOption(
      new Option("--ddl <system>", "print the `create table` for the Parquet files").choices(["athena", "trino"]),
    )
    .action(
      action<ExportOptions & { ddl?: "athena" | "trino" }>(async ({ flags, options, reporter, signal }) => {
        if (flags.ddl && flags.format !== "parquet") throw new UsageError("--ddl is for --format parquet");
        if (flags.compression && flags.format === "csv") throw new UsageError("--compression is for Parquet and Delta");
        const [{ exportModels, openWorkspace }, { createTable }] = await Promise.all([
          import("../../index.ts"),
          import("../../features/export/create-table.ts"),
        ]);
        for (const table of await exportModels(await openWorkspace(options), {
          ...flags,
          emit: reporter.emit,
          signal,
        })) {
          const line = `${table.location}: ${plural(table.rows, "row")}${table.version === undefined ? "" : `, version ${table.version}`}`;
          if (flags.ddl) reporter.notice(line);
          reporter.say(flags.ddl ? `${createTable(flags.ddl, table)}\n` : line, table);
        }
      }),
    );
}
