import type { Command } from "commander";
import { action } from "../action.ts";

export function registerInit(program: Command): void {
  program
    .command("init <dir>")
    .description("make a new project")
    .option("--transit", "copy the transit warehouse, with its synthetic sample")
    .action(
      action<{ transit?: boolean }>(async ({ args: [folder = ""], flags, reporter }) => {
        const { initProject } = await import("../../project/init-project.ts");
        initProject(folder, flags);
        reporter.say(`Made a project in ${folder}. Go there and use \`headway run\`.`, { folder });
      }),
    );
}
