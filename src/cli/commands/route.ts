import type { Command } from "commander";
import type { RouteRequest } from "../../transit/route.ts";
import { action } from "../action.ts";
import { wholeNumber } from "../flags.ts";

export function registerRoute(program: Command): void {
  program
    .command("route <from> <to>")
    .description("plan a journey between two Berlin stations: the fewest hops, or with --at the earliest arrival")
    .option("--at <time>", 'leave at or after this local time, such as "2025-10-14 08:00"')
    .option("--min-transfer <minutes>", "the time needed to change trains (default: 3)", wholeNumber)
    .option("--actual", "use changed times, and leave out what was cancelled")
    .option("--no-estimates", "board and alight only where the data has a time")
    .action(
      action<Omit<RouteRequest, "from" | "to">>(async ({ args: [from = "", to = ""], flags, options, signal }) => {
        const [{ route }, { print, printable }] = await Promise.all([
          import("../../transit/route.ts"),
          import("../terminal.ts"),
        ]);
        const lines = await route(options, { ...flags, from, to }, signal);
        await print(`${printable(lines.join("\n"))}\n`);
      }),
    );
}
