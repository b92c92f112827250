#!/usr/bin/env node
// Starts the bundled command from V8's bytecode. Loading it as modules would take a third of a run with nothing to do.
// `import` would load all that these modules offer lazily.
const fs = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { Script } = process.getBuiltinModule("node:vm");

const filename = `${import.meta.dirname}/command.cjs`;
const cacheFile = `${filename}.${process.version}-${process.platform}-${process.arch}.cache`;
const source = fs.readFileSync(filename, "utf8");

/** Compiles every function at once, and keeps the result for later starts. Undefined if the folder is read-only. */
function writeCache(): Buffer | undefined {
  const partial = `${filename}.${crypto.randomUUID()}.cache`;
  try {
    fs.writeFileSync(partial, "");
    const { setFlagsFromString } = process.getBuiltinModule("node:v8");
    setFlagsFromString("--no-lazy");
    const eager = new Script(source, { filename });
    setFlagsFromString("--lazy");
    const bytecode = eager.createCachedData();
    // V8 trusts what it is given, so a power cut must not leave half of it under the name.
    fs.writeFileSync(partial, bytecode, { flush: true });
    fs.renameSync(partial, cacheFile);
    return bytecode;
  } catch {
    return undefined;
  }
}

const cachedData = fs.existsSync(cacheFile) ? fs.readFileSync(cacheFile) : writeCache();
const command = new Script(source, { filename, cachedData }).runInThisContext();
await command(createRequire(filename), (name: string) => import(name), import.meta.url).finished;

export {};
