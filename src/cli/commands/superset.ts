import path from "node:path";
import type { Command } from "commander";
import type { Bundle, BundleOptions } from "../../features/superset/build-bundle.ts";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";
import type { Invocation } from "../invoke.ts";

type WarehouseFlags = Pick<BundleOptions, "duckdb" | "databaseUri">;

const ENVIRONMENT = `
Environment:
  SUPERSET_USERNAME, SUPERSET_PASSWORD  a Superset user with the Admin role
  SUPERSET_AUTH_PROVIDER                db (default) or ldap
  SUPERSET_DATABASE_PASSWORD            the warehouse's password for Superset, if not the target's`;

export function registerSuperset(program: Command): void {
  const superset = program.command("superset").description("turn dashboards/ into Superset dashboards");

  withWarehouse(superset.command("export").description("write an import bundle, which holds no password"))
    .option("-o, --out <file>", "the zip file (default: target/superset.zip)")
    .action(
      action<WarehouseFlags & { readonly out?: string }>(async (invocation) => {
        const { root, bundle } = await bundled(invocation);
        const file = path.resolve(invocation.flags.out ?? path.join(root, "target/superset.zip"));
        (await import("../../support/write-whole.ts")).writeWhole(file, bundle.zip);
        invocation.reporter.say(`Wrote ${contents(bundle)} to ${file}`, { file });
      }),
    );

  withWarehouse(superset.command("push").description("create or update the dashboards in a running Superset"))
    .option("--url <url>", "Superset's address (default: $SUPERSET_URL)")
    .addHelpText("after", ENVIRONMENT)
    .action(
      action<WarehouseFlags & { readonly url?: string }>(async (invocation) => {
        const { flags, reporter, signal } = invocation;
        const { supersetAccess } = await import("../../features/superset/superset-session.ts");
        const { pushBundle } = await import("../../features/superset/push-bundle.ts");
        const access = supersetAccess(flags.url ?? process.env.SUPERSET_URL, process.env);
        const { bundle } = await bundled(invocation);
        const urls = await pushBundle(bundle, access, signal);
        reporter.notice(`Pushed ${contents(bundle)}.`);
        for (const url of urls) reporter.say(url, { url });
      }),
    );
}

function withWarehouse(command: Command): Command {
  return command
    .option("--duckdb <file>", "let Superset read this file from `headway publish`, not the target")
    .option("--database-uri <uri>", "the warehouse's SQLAlchemy URI, if Superset reaches it by another address");
}

async function bundled(invocation: Invocation<WarehouseFlags>): Promise<{ root: string; bundle: Bundle }> {
  const { flags, options, reporter, signal } = invocation;
  const { openWorkspace } = await import("../../compile/workspace.ts");
  const { buildBundle } = await import("../../features/superset/build-bundle.ts");
  const workspace = await openWorkspace(options);
  const databasePassword = process.env.SUPERSET_DATABASE_PASSWORD;
  const bundle = await buildBundle(workspace, { ...flags, databasePassword, signal });
  for (const warning of bundle.warnings) reporter.warn(warning);
  return { root: workspace.root, bundle };
}

function contents({ dashboards }: Bundle): string {
  return `${plural(dashboards.length, "dashboard")} with ${plural(dashboards.flatMap(({ charts }) => charts).length, "chart")}`;
}
