import type { Command } from "commander";
import { action } from "../action.ts";

export function registerDebug(program: Command): void {
  program
    .command("debug")
    .description("check the project, the data folder and the connection")
    .action(
      action(async ({ options, reporter, signal }) => {
        const { diagnose } = await import("../../features/inspect/diagnose.ts");
        let isWell = true;
        for await (const { subject, finding, error } of diagnose(options, signal)) {
          reporter.say(`${subject.padEnd(11)} ${finding ?? "FAILED"}`, { subject, finding });
          if (error) reporter.error(error);
          isWell &&= !error;
        }
        return isWell;
      }),
    );
}
