import type { Command } from "commander";
import type { GlobalFlags } from "./flags.ts";
import type { Work } from "./invoke.ts";

/** The commands without `--env` that touch none of production's rows, and so may ignore $HEADWAY_ENV. */
const SAME_EVERYWHERE = ["compile", "ls", "lineage", "init", "debug", "collect", "list", "drop"];

/** Wraps a command's work for commander. Nothing is loaded until it runs, so that `--help` stays instant. */
export function action<Flags = object>(work: Work<Flags>): (this: Command) => Promise<void> {
  return async function (this: Command): Promise<void> {
    const { invoke } = await import("./invoke.ts");
    const flags = this.optsWithGlobals() as Flags & GlobalFlags;
    const env = process.env.HEADWAY_ENV || undefined;
    const hasFlag = this.options.some(({ long }) => long === "--env");
    const refuse = async (): Promise<never> => {
      const { UsageError } = await import("../support/errors.ts");
      throw new UsageError({
        message: `HEADWAY_ENV is set, and this command works only on production`,
        hint: "Unset it, if you mean production.",
      });
    };
    const isRefused = env && !hasFlag && !SAME_EVERYWHERE.includes(this.name());
    process.exitCode = await invoke(isRefused ? refuse : work, this.args, hasFlag ? { env, ...flags } : flags);
  };
}
