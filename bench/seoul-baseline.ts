import { rmSync, writeFileSync } from "node:fs";
import path from "node:path";
import { NEW_FILE, WRITING } from "../src/engines/duckdb/attach.ts";
import { singleQuoted } from "../src/support/sql-quotes.ts";
import { ridershipStatements } from "./seoul-statements.ts";
import { type Timing, timeCommand } from "./support/measure.ts";

/**
 * Plain JavaScript, so that no loader is timed. DuckDB reads a bare array in half the time of the whole document, so the
 * script cuts the array out first.
 */
const SCRIPT = `
  const fs = require("node:fs");
  const { DuckDBInstance } = require("@duckdb/node-api");
  const { history, array, open, builds, checks } = JSON.parse(fs.readFileSync(process.argv[1], "utf8"));
  const bytes = fs.readFileSync(history);
  fs.writeFileSync(array, bytes.subarray(bytes.indexOf("["), bytes.lastIndexOf("]") + 1));
  DuckDBInstance.create(":memory:").then(async (instance) => {
    const connection = await instance.connect();
    await connection.run(open);
    for (const sql of builds) await connection.run(sql);
    for (const sql of checks) {
      const [[failures]] = (await connection.runAndReadAll(sql)).getRows();
      if (Number(failures) !== 0) throw new Error("a test failed: " + sql);
    }
    connection.closeSync();
    instance.closeSync();
  });`;

/** Times a bare Node script that builds and tests the ridership marts in a new `database`. */
export async function buildBare(history: string, database: string, layout: "default" | "headway"): Promise<Timing> {
  const array = path.join(path.dirname(database), "array.json");
  const job = path.join(path.dirname(database), "baseline.json");
  const settings = layout === "headway" ? `(${NEW_FILE}, ${WRITING})` : "";
  const open = `attach ${singleQuoted(database)} as bare ${settings}; use bare`;
  writeFileSync(job, JSON.stringify({ history, array, open, ...(await ridershipStatements(array)) }));
  rmSync(database, { force: true });
  return timeCommand([process.execPath, "-e", SCRIPT, job]);
}
