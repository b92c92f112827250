import type { Command } from "commander";
import { action } from "../action.ts";
import type { CompactFlags } from "../compact-command.ts";

export function registerCompact(program: Command): void {
  program
    .command("compact")
    .description("pack the collected files of finished days, and delete those older than a collector's retain")
    .argument("[folders...]", "folders inside the data folder; by default, the collectors' and Berlin's")
    .option("--dry-run", "only show what would be packed and deleted")
    .action(
      action<CompactFlags>(async (invocation) => (await import("../compact-command.ts")).compactCommand(invocation)),
    );
}
