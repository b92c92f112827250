import { type Command, Option } from "commander";
import { plural } from "../../support/plural.ts";
import { action } from "../action.ts";

export function registerEnv(program: Command): void {
  const env = program.command("env").description("list and drop environments");
  const load = () => Promise.all([import("../../project/load-settings.ts"), import("../../run/environments.ts")]);
  env
    .command("list")
    .description("list the environments of the warehouse")
    .addOption(new Option("--format <format>", "how they are written").choices(["text", "json"]).default("text"))
    .action(
      action<{ format: "text" | "json" }>(async ({ flags, options, reporter, signal }) => {
        const [{ loadSettings }, { listEnvironments }] = await load();
        const found = await listEnvironments(loadSettings(options), signal);
        if (flags.format === "json") return void process.stdout.write(`${JSON.stringify(found, null, 1)}\n`);
        for (const each of found) {
          const { name, nodes, schemas, builtAt } = each;
          const size = nodes ? plural(nodes.length, "node") : "not readable by this role";
          reporter.say(`${name}: ${size}${builtAt ? ` in ${schemas.join(", ")}; last built ${builtAt}` : ""}`, each);
        }
        if (!found.length) reporter.notice("There are no environments.");
      }),
    );
  env
    .command("drop <name>")
    .description("drop an environment with its tables")
    .action(
      action(async ({ args: [name = ""], options, reporter, signal }) => {
        const [{ loadSettings }, { dropEnvironment }] = await load();
        const left = await dropEnvironment(loadSettings(options), name, signal);
        for (const schema of left)
          reporter.notice(`Keeping the schema ${schema}: it holds something that Headway did not make.`);
        reporter.say(`Dropped the environment ${name}.`, { name });
      }),
    );
}
