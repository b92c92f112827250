import type { Command } from "commander";
import { action } from "../action.ts";
import type { CollectFlags } from "../collect-command.ts";

export function registerCollect(program: Command): void {
  program
    .command("collect")
    .description("save a live feed as files in the data folder")
    .argument("<names...>", "collectors of collectors.yml")
    .option("--once", "poll once and exit, for use with cron")
    .action(
      action<CollectFlags>(async (invocation) => (await import("../collect-command.ts")).collectCommand(invocation)),
    );
}
