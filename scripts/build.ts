// Bundles the command, the library and the worker threads into dist/. With --types, also writes declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";

/** Packages on the path of every run. Bundled, they cost one file read each in place of hundreds. */
const BUNDLED = new Set([
  "@duckdb/node-api",
  "commander",
  "fastest-levenshtein",
  "handlebars",
  "kleur",
  "pbf",
  "picomatch",
  "string-width",
  "yaml",
  "zod",
]);

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
const dependencies = Object.keys({ ...manifest.dependencies, ...manifest.optionalDependencies });
const workers = readdirSync("src", { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".worker.ts"))
  .map((file) => ({ in: path.join("src", file), out: path.basename(file, ".ts") }));

rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: [{ in: "src/cli/main.ts", out: "headway" }, { in: "src/index.ts", out: "index" }, ...workers],
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20",
  external: dependencies.filter((name) => !BUNDLED.has(name)),
  banner: { js: 'import { createRequire as _require } from "node:module"; const require = _require(import.meta.url);' },
  define: { HEADWAY_BUILD: JSON.stringify({ version: manifest.version, id: String(Date.now()) }) },
  logLevel: "warning",
});
await build({
  entryPoints: [{ in: "src/features/site/browser/main.ts", out: "site" }, "src/features/site/browser/site.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2023",
  logLevel: "warning",
});
chmodSync("dist/headway.js", 0o755);

if (process.argv.includes("--types")) {
  const typescript = path.dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [path.join(typescript, "bin/tsc"), "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
