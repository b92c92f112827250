import type { Command } from "commander";
import type { Selection } from "../../compile/select.ts";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";

export function registerCompile(program: Command): void {
  withSelection(
    program.command("compile").description("check the project and write its SQL to target/compiled/"),
  ).action(
    action<Selection>(async ({ flags, options, reporter }) => {
      const [{ openWorkspace }, { selectNodes }] = await Promise.all([
        import("../../compile/workspace.ts"),
        import("../../compile/select.ts"),
      ]);
      const { root, manifest } = await openWorkspace({ ...options, recompile: true });
      for (const problem of manifest.warnings) reporter.warn(problem);
      const { existsSync } = await import("node:fs");
      if (existsSync(`${root}/dashboards`))
        (await import("../../features/dashboards/load-dashboards.ts")).loadDashboards(root, manifest);

      const models = selectNodes(manifest, flags).filter(({ kind }) => kind === "model");
      if (flags.select || flags.exclude) for (const { place } of models) reporter.say(`target/compiled/${place.file}`);
      else
        reporter.say(
          `Compiled ${plural(models.length, "model")} and ${plural(manifest.tests.length, "test")} to target/compiled/`,
        );
    }),
  );
}
