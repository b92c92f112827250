import type { Target } from "../project/target.ts";
import type { Engine, Reader } from "./engine.ts";
import { confined } from "./environment.ts";

/** The warehouse is one file on disk, which can be attached, copied and renamed. */
export function isFileTarget(target: Target): target is Extract<Target, { readonly path: string }> {
  return "path" in target;
}

/** Starts, on another thread, the part of `withEngine` that does not touch the warehouse. */
export async function warmUp(target: Target): Promise<void> {
  if (target.type === "duckdb") (await import("./duckdb/attach.ts")).startAhead(target);
}

/** Lends a connection that cannot write. Aborting `signal` cancels its running statements. */
export async function withReader<T>(
  target: Target,
  use: (reader: Reader) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  return lend(await openReader(target, signal), use, signal);
}

/** Lends the warehouse for one run. Aborting `signal` cancels its running statements. */
export async function withEngine<T>(
  target: Target,
  use: (engine: Engine) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  const engine = await openEngine(target, signal);
  return lend(target.environment ? confined(engine, target.environment) : engine, use, signal);
}

async function openReader(target: Target, signal?: AbortSignal): Promise<Reader> {
  switch (target.type) {
    case "duckdb":
      return (await import("./duckdb/reader.ts")).openDuckdbReader(target, signal);
    case "postgres":
      return (await import("./postgres/engine.ts")).openPostgresReader(target);
    case "spark":
      return (await import("./spark/engine.ts")).openSparkReader(target);
  }
}

async function openEngine(target: Target, signal?: AbortSignal): Promise<Engine> {
  switch (target.type) {
    case "duckdb":
      return (await import("./duckdb/engine.ts")).openDuckdbEngine(target, signal);
    case "postgres":
      return (await import("./postgres/engine.ts")).openPostgresEngine(target, signal);
    case "spark":
      return (await import("./spark/engine.ts")).openSparkEngine(target, signal);
  }
}

async function lend<C extends Reader, T>(
  connection: C,
  use: (connection: C) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  // A statement that was on its way when the signal came has to be stopped too, so cancelling repeats.
  let timer: NodeJS.Timeout | undefined;
  const cancel = (): void => {
    connection.cancel().catch(() => undefined);
    timer = setTimeout(cancel, 500);
  };
  signal?.addEventListener("abort", cancel);
  try {
    signal?.throwIfAborted();
    return await use(connection);
  } finally {
    signal?.removeEventListener("abort", cancel);
    clearTimeout(timer);
    await connection.close();
  }
}
