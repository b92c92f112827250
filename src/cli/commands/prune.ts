import type { Command } from "commander";
import { relationName } from "../../engines/dialect.ts";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";

export function registerPrune(program: Command): void {
  program
    .command("prune")
    .description("list the tables and views that Headway created and that no longer belong to a model")
    .option("--yes", "drop them")
    .action(
      action<{ yes?: boolean }>(async ({ flags, options, reporter, signal }) => {
        const { openWorkspace, prune } = await import("../../index.ts");
        const { orphans, snapshots, irreplaceable } = await prune(await openWorkspace(options), {
          drop: flags.yes,
          signal,
        });
        for (const relation of orphans) reporter.say(relationName(relation), { relation });
        for (const relation of snapshots)
          reporter.notice(`Keeping ${relationName(relation)}: it holds a snapshot's history.`);
        for (const relation of irreplaceable)
          reporter.notice(
            `Keeping ${relationName(relation)}: its rows may be impossible to make again. Drop it yourself if it can go.`,
          );
        const count = plural(orphans.length, "relation");
        reporter.notice(
          !orphans.length ? "Nothing to prune." : flags.yes ? `Dropped ${count}.` : `Add --yes to drop ${count}.`,
        );
      }),
    );
}
