import { HeadwayError } from "../../support/errors.ts";
import { hideSecret } from "../../support/hide-secret.ts";
import type { CollectorContext } from "./collector.ts";
import { backOff, wait } from "./wait.ts";

/** A connection that lasted this long resets the back-off. A broker that accepts and then drops does not. */
const STEADY_MS = 10_000;

interface Connection {
  /** The broker, as messages name it. */
  readonly host: string;
  /** What to check if the broker refuses. */
  readonly hint: string;
  /** Lasts until it breaks or the signal. `refused` is a cause that waiting is unlikely to mend. */
  session(onUp: (message: string) => void): Promise<{ readonly reason: string; readonly cause: string }>;
}

/** Opens one session after another, until the signal. Throws if the broker refuses before any session was up. */
export async function stayConnected(context: CollectorContext, { host, hint, session }: Connection): Promise<void> {
  const { name, secret, signal, tell } = context;
  let [failures, wasUp] = [0, false];
  const onUp = (message: string): void => {
    wasUp = true;
    tell({ event: "state", state: "up", message });
  };
  while (!signal.aborted) {
    const started = Date.now();
    const { reason, cause } = await session(onUp);
    if (signal.aborted) return;
    if (cause === "refused" && !wasUp)
      throw new HeadwayError({ message: `${name}: ${host}: ${hideSecret(reason, secret)}`, hint });
    failures = Date.now() - started > STEADY_MS ? 1 : failures + 1;
    const seconds = backOff(failures);
    tell({ event: "fault", kind: "connection", message: `${host}: ${reason}; next try in ${seconds.toFixed(1)} s` });
    tell({ event: "state", state: "down" });
    await wait(seconds, signal);
  }
}
