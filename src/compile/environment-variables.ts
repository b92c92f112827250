import type { ProjectFiles } from "../project/project-files.ts";
import { hashOf } from "../support/hash.ts";

const known = new WeakMap<ProjectFiles, string>();

/**
 * For the keys of caches: stands for the environment variables, if a template may read one. Only rendering tells which,
 * so all count. Empty for a project without `{{env}}`.
 */
export function environmentVariablesKey(files: ProjectFiles): string {
  const callsEnv = ([file, bytes]: [string, Buffer]): boolean =>
    // UTF-16 has a zero beside each of these letters.
    /\.(sql|ya?ml)$/i.test(file) && /[{(~&][\s\0]*e\0?n\0?v[\s\0]/.test(bytes.toString("latin1"));
  const key = known.get(files) ?? ([...files].some(callsEnv) ? hashOf(Object.entries(process.env).sort()) : "");
  known.set(files, key);
  return key;
}
