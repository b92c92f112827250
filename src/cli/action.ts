import type { Command } from "commander";
import type { WorkspaceOptions } from "../project/load-settings.ts";
import type { Reporter } from "./reporter.ts";

export interface GlobalFlags {
  readonly projectDir?: string;
  readonly target?: string;
  readonly data?: string;
  readonly vars?: string;
  readonly logFormat?: "text" | "json";
  readonly debug?: boolean;
}

export interface Invocation<Flags> {
  readonly args: readonly string[];
  readonly flags: Flags & GlobalFlags;
  /** The global flags, as `openWorkspace` and `loadSettings` take them. */
  readonly options: WorkspaceOptions;
  /** Aborted by Ctrl-C and SIGTERM. A command that then returns normally exits 0. */
  readonly signal: AbortSignal;
  readonly reporter: Reporter;
}

/** A command's work. It may return false for exit code 1. */
export type Work<Flags> = (invocation: Invocation<Flags>) => Promise<unknown>;

/** Wraps a command's work for commander. Nothing is loaded until it runs, so that `--help` stays instant. */
export function action<Flags = object>(work: Work<Flags>): (this: Command) => Promise<void> {
  return async function (this: Command): Promise<void> {
    const { invoke } = await import("./invoke.ts");
    process.exitCode = await invoke(work, this.args, this.optsWithGlobals() as Flags & GlobalFlags);
  };
}
