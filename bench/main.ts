// npm run bench [-- --quick] [--repeats N] [NAME...]: measures each goal, checks the results, and prints a table.
import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { cpus, tmpdir, totalmem } from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import type { BenchOptions, Finding } from "./support/measure.ts";

/** A long benchmark yields its findings as it makes them. */
type Benchmark = () => Promise<{ measure(options: BenchOptions): Promise<Finding[]> | AsyncIterable<Finding> }>;

const BENCHMARKS: Readonly<Record<string, Benchmark>> = {
  wide: () => import("./wide.ts"),
  watch: () => import("./watch.ts"),
  seoul: () => import("./seoul.ts"),
  berlin: () => import("./berlin.ts"),
  helsinki: () => import("./helsinki.ts"),
  gtfs: () => import("./gtfs.ts"),
  service: () => import("./service.ts"),
  realtime: () => import("./realtime.ts"),
  live: () => import("./live.ts"),
  months: () => import("./months.ts"),
  publish: () => import("./publish.ts"),
  soak: () => import("./soak.ts"),
  kills: () => import("./kills.ts"),
  start: () => import("./start.ts"),
};

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { quick: { type: "boolean", default: false }, repeats: { type: "string", default: "3" } },
});
const names = positionals.length ? positionals : Object.keys(BENCHMARKS);
const repeats = Number(values.repeats);
if (names.some((name) => !(name in BENCHMARKS)) || !Number.isInteger(repeats) || repeats < 1) {
  console.error(`usage: npm run bench -- [--quick] [--repeats N] [${Object.keys(BENCHMARKS).join("|")}]...`);
  process.exit(2);
}

console.log(
  `${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB, Node ${process.versions.node}\n`,
);
console.log("| work | measured | against | goal | met |\n|---|---|---|---|---|");
const scratch = mkdtempSync(path.join(tmpdir(), "headway-bench-"));
for (const name of names) {
  const folder = path.join(scratch, name);
  mkdirSync(folder);
  try {
    const { measure } = await (BENCHMARKS[name] as Benchmark)();
    const findings = await measure({ quick: values.quick, repeats, folder });
    for await (const { work, measured, against = "", goal = "", met } of findings) {
      console.log(
        `| ${[work, measured, against, goal, met === undefined ? "" : met ? "yes" : "**no**"].join(" | ")} |`,
      );
    }
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  }
  rmSync(folder, { recursive: true, force: true });
}
rmSync(scratch, { recursive: true });
