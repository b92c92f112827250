import { spawn } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { afterAll } from "vitest";
import { writeFiles } from "../../scripts/write-files.ts";

export const ROOT = path.resolve(import.meta.dirname, "../..");
export const BIN = path.join(ROOT, "dist/headway.js");

const folders = [];
afterAll(() => {
  for (const folder of folders.splice(0)) rmSync(folder, { recursive: true, force: true });
});

/** An empty folder that is removed after the test file. */
export function scratchFolder() {
  const folder = mkdtempSync(path.join(tmpdir(), "headway-test-"));
  folders.push(folder);
  return folder;
}

export { writeFiles };

/** The sorted ids of what a run built. */
export const builtIds = ({ nodes }) => nodes.flatMap(({ id, status }) => (status === "built" ? [id] : [])).sort();

/** The caller's own database settings never reach a test. */
const inherited = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(PG|HEADWAY_|OPENLINEAGE_)/.test(name)),
);

/**
 * A project in a scratch folder, driven through the real command. Its data folder is `data/`.
 * `target` is `{ name, env }`; see engines.ts.
 */
export function makeProject(files = {}, target = { name: "duckdb", env: {} }) {
  const dir = scratchFolder();
  writeFiles(dir, { "project.yml": "name: scratch\ndata: data\n", ...files });
  const env = { ...inherited, HEADWAY_TARGET: target.name, ...target.env };

  /** Starts the command. `done` gives `{ code, signal, stdout, stderr, output }`; `output()` is the text so far. */
  const start = (...args) => {
    const child = spawn(process.execPath, [BIN, ...args], { cwd: dir, env });
    const text = { stdout: "", stderr: "", output: "" };
    for (const stream of ["stdout", "stderr"]) {
      child[stream].setEncoding("utf8").on("data", (piece) => {
        text[stream] += piece;
        text.output += piece;
      });
    }
    const output = () => text.output;
    const done = new Promise((resolve) => child.on("close", (code, signal) => resolve({ code, signal, ...text })));
    return { child, done, output };
  };
  const cli = (...args) => start(...args).done;
  /** As `cli`, but throws unless the command exits 0. */
  const ok = async (...args) => {
    const result = await cli(...args);
    if (result.code !== 0) throw new Error(`headway ${args.join(" ")} exited ${result.code}:\n${result.output}`);
    return result;
  };
  const read = (name) => readFileSync(path.join(dir, name), "utf8");
  /** The rows as objects. */
  const query = async (sql, ...args) => JSON.parse((await ok("query", sql, "--format", "json", ...args)).stdout);

  return {
    dir,
    env,
    start,
    cli,
    ok,
    read,
    query,
    /** The rows as arrays. */
    rows: async (sql, ...args) => (await query(sql, ...args)).map(Object.values),
    write: (more) => writeFiles(dir, more),
    remove: (name) => rmSync(path.join(dir, name), { recursive: true }),
    /** Runs, and gives the ids of what was built. */
    run: async (...args) => {
      await ok("run", ...args);
      return builtIds(JSON.parse(read("target/run_results.json")));
    },
  };
}

/** A copy of the transit warehouse whose data folder `data/` holds `dataFiles`, or the sample if none are given. */
export function makeWarehouse(dataFiles, target) {
  const project = makeProject({}, target);
  const sample = path.join(ROOT, "seeds/sample");
  for (const part of [
    "analyses",
    "dashboards",
    "macros",
    "models",
    "seeds",
    "tests/data",
    "collectors.yml",
    "monitor.yml",
  ]) {
    if (!existsSync(path.join(ROOT, part))) continue;
    cpSync(path.join(ROOT, part), path.join(project.dir, part), { recursive: true, filter: (from) => from !== sample });
  }
  const settings = readFileSync(path.join(ROOT, "project.yml"), "utf8");
  project.write({ "project.yml": settings.replace("data: seeds/sample", "data: data") });
  if (dataFiles) writeFiles(path.join(project.dir, "data"), dataFiles);
  else cpSync(sample, path.join(project.dir, "data"), { recursive: true });
  return project;
}

/** The sorted paths, from `root`, of the files below one of its folders. */
export function filesBelow(root, folder) {
  if (!existsSync(path.join(root, folder))) return [];
  const entries = readdirSync(path.join(root, folder), { recursive: true, withFileTypes: true });
  return entries
    .flatMap((entry) => (entry.isFile() ? [path.relative(root, path.join(entry.parentPath, entry.name))] : []))
    .sort();
}
