import { type Command, Option } from "commander";
import type { Selection } from "../../compile/select.ts";
import { action } from "../action.ts";
import { withSelection } from "../flags.ts";

interface Flags extends Selection {
  readonly type: readonly string[];
  readonly format: "text" | "json";
}

export function registerLs(program: Command): void {
  const types = new Option("--type <types...>", "what to list").choices([
    "model",
    "seed",
    "source",
    "test",
    "analysis",
  ]);
  withSelection(program.command("ls").alias("list").description("list nodes, parents first"))
    .addOption(types.default(["model", "seed", "source"]))
    .addOption(
      new Option("--format <format>", "names alone, or with details").choices(["text", "json"]).default("text"),
    )
    .action(
      action<Flags>(async ({ flags, options, reporter }) => {
        const [{ openWorkspace }, { selectNodes, selectTests }] = await Promise.all([
          import("../../compile/workspace.ts"),
          import("../../compile/select.ts"),
        ]);
        const { manifest } = await openWorkspace(options);
        const { data, unit } = selectTests(manifest, flags);
        const listed = [
          ...selectNodes(manifest, flags).map((node) => {
            const { id, kind, place, relation, tags, parents } = node;
            return {
              id,
              type: kind,
              file: place.file,
              relation,
              tags,
              parents,
              materialized: kind === "model" ? node.config.materialized : undefined,
            };
          }),
          ...[...data, ...unit].map(({ id, place }) => ({ id, type: "test", file: place.file })),
          ...manifest.analyses.map(({ name, sql, parameters }) => ({
            id: name,
            type: "analysis",
            file: sql.file,
            parameters,
          })),
        ].filter(({ type }) => flags.type.includes(type));
        if (flags.format === "json") process.stdout.write(`${JSON.stringify(listed, null, 1)}\n`);
        else for (const item of listed) reporter.say(item.id, item);
      }),
    );
}
