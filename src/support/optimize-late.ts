import { setFlagsFromString } from "node:v8";

/**
 * Runs a short burst of varied work. Node 20 would optimize much of its code just as it ends, and on two cores that
 * takes a fifth more time. Later versions have a cheaper optimizer, and not this flag.
 */
export async function optimizingLate<T>(work: () => Promise<T>): Promise<T> {
  if (!process.version.startsWith("v20.")) return work();
  const DEFAULT_BUDGET = 67_584;
  setFlagsFromString(`--interrupt-budget=${30 * DEFAULT_BUDGET}`);
  return work().finally(() => setFlagsFromString(`--interrupt-budget=${DEFAULT_BUDGET}`));
}
