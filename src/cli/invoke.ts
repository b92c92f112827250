import type { WorkspaceOptions } from "../project/load-settings.ts";
import { HeadwayError, messageOf, UsageError } from "../support/errors.ts";
import type { GlobalFlags } from "./flags.ts";
import { createReporter, type Reporter } from "./reporter.ts";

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

const EXIT_CODES = { SIGINT: 130, SIGTERM: 143 } as const;

/** Runs a command's work, and gives its exit code. */
export async function invoke<Flags>(
  work: Work<Flags>,
  args: readonly string[],
  flags: Flags & GlobalFlags,
): Promise<number> {
  const reporter = createReporter(flags);
  const stop = new AbortController();
  let stoppedWith = 0;
  for (const [name, code] of Object.entries(EXIT_CODES)) {
    process.on(name, () => {
      // Leaving at once is safe too: what is published changes in one step.
      if (stop.signal.aborted) process.exit(code);
      stoppedWith = code;
      stop.abort(new HeadwayError("interrupted"));
    });
  }
  // As in `headway query … | head`.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
    process.exit(process.exitCode);
  });

  try {
    const options = {
      projectDir: flags.projectDir,
      target: flags.target,
      data: flags.data,
      env: flags.env,
      vars: await parseVars(flags.vars),
    };
    return (await work({ args, flags, options, signal: stop.signal, reporter })) === false ? 1 : 0;
  } catch (error) {
    reporter.error(stoppedWith ? stop.signal.reason : error);
    return stoppedWith || (error instanceof HeadwayError ? error.exitCode : 1);
  } finally {
    reporter.close();
  }
}

async function parseVars(text: string | undefined): Promise<Record<string, unknown> | undefined> {
  if (text === undefined) return undefined;
  const [{ parseYaml }, { varsSchema }] = await Promise.all([
    import("../project/parse-yaml.ts"),
    import("../project/project-schema.ts"),
  ]);
  try {
    const { value } = parseYaml(text, "--vars", varsSchema);
    // YAML reads {a:1} as the key "a:1".
    if (Object.keys(value).some((name) => /[:=]/.test(name)))
      throw new Error("a colon and a space must follow each name");
    return value;
  } catch (error) {
    const cause =
      error instanceof HeadwayError ? error.problems[0]?.message.replace("the file", "it") : messageOf(error);
    throw new UsageError({
      message: `cannot read --vars: ${cause}`,
      hint: "Write YAML or JSON, as in --vars '{name: value}'.",
    });
  }
}
