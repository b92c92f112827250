import { UsageError } from "./errors.ts";

/** Loads an optional dependency; if it is absent, says how to install it. */
export async function optionalImport<T>(load: () => Promise<T>, purpose: string, packages: string): Promise<T> {
  try {
    return await load();
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException;
    if (code !== "ERR_MODULE_NOT_FOUND" && code !== "MODULE_NOT_FOUND") throw error;
    throw new UsageError({ message: `${purpose} needs ${packages}`, hint: `Install it: npm install ${packages}` });
  }
}
