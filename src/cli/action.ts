import type { Command } from "commander";
import type { GlobalFlags } from "./flags.ts";
import type { Work } from "./invoke.ts";

/** Wraps a command's work for commander. Nothing is loaded until it runs, so that `--help` stays instant. */
export function action<Flags = object>(work: Work<Flags>): (this: Command) => Promise<void> {
  return async function (this: Command): Promise<void> {
    const { invoke } = await import("./invoke.ts");
    process.exitCode = await invoke(work, this.args, this.optsWithGlobals() as Flags & GlobalFlags);
  };
}
