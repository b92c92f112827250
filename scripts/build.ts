// Bundles the command, the library and the worker threads into dist/. With --types, also writes declarations.
import { execFileSync } from "node:child_process";
import { chmodSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { build } from "esbuild";

/** Packages on the path of every run. Bundled, they cost one file read each in place of hundreds. */
const BUNDLED = new Set([
  "@duckdb/node-api",
  "chokidar",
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
const forNode = {
  bundle: true,
  platform: "node",
  target: "node20",
  external: dependencies.filter((name) => !BUNDLED.has(name)),
  define: { HEADWAY_BUILD: JSON.stringify({ version: manifest.version, id: String(Date.now()) }) },
  logLevel: "warning",
} as const;
await build({
  ...forNode,
  entryPoints: [{ in: "src/index.ts", out: "index" }, ...workers],
  outdir: "dist",
  splitting: true,
  format: "esm",
  banner: { js: 'import { createRequire as _require } from "node:module"; const require = _require(import.meta.url);' },
});
// The command is one function, which src/cli/launch.ts compiles and calls.
const { outputFiles } = await build({
  ...forNode,
  entryPoints: ["src/cli/main.ts"],
  write: false,
  format: "cjs",
  minifyWhitespace: true,
  lineLimit: 200,
  define: { ...forNode.define, "import.meta.url": "_url" },
  banner: { js: '(function (require, _import, _url) { "use strict"; const module = {};' },
  footer: { js: "return module.exports; })" },
});
// Bytecode cannot import, so the launcher does it.
writeFileSync("dist/command.cjs", outputFiles.map(({ text }) => text.replace(/\bimport\(\s*"/g, '_import("')).join(""));
await build({ ...forNode, entryPoints: ["src/cli/launch.ts"], outfile: "dist/headway.js", format: "esm" });
await build({
  entryPoints: [{ in: "src/features/site/browser/main.ts", out: "site" }, "src/features/site/browser/site.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2023",
  logLevel: "warning",
});
chmodSync("dist/headway.js", 0o755);
// The first start writes the bytecode.
execFileSync(process.execPath, ["dist/headway.js", "--version"]);

if (process.argv.includes("--types")) {
  const typescript = path.dirname(createRequire(import.meta.url).resolve("typescript/package.json"));
  execFileSync(process.execPath, [path.join(typescript, "bin/tsc"), "-p", "tsconfig.types.json"], { stdio: "inherit" });
}
