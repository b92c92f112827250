import { rmSync } from "node:fs";
import path from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import type { Timing } from "../support/measure.ts";

const FIELDS = JSON.stringify({
  tst: "timestamp",
  desi: "varchar",
  dir: "integer",
  oday: "date",
  start: "varchar",
  stop: "varchar",
  spd: "double",
  dl: "integer",
  lat: "double",
  long: "double",
  ttarr: "timestamp",
  ttdep: "timestamp",
});

/** The source's columns by DuckDB alone, for one form of line and with no checks. Each line is parsed once. */
const READ = `
  create table events as
  with lines as (
    select string_split(line, ':{') as halves
    from read_csv($files, columns = {line: 'varchar'}, delim = e'\\x01', quote = '', escape = '', auto_detect = false)
  ),
  parts as (
    select string_split(halves[1], '/') as levels, from_json('{' || replace(halves[2], '}}', '}'), '${FIELDS}') as payload
    from lines
  )
  select
    levels[4] as journey_type, levels[5] as temporal_type, levels[6] as event_type, levels[7] as transport_mode,
    levels[8]::integer as operator_id, levels[9]::integer as vehicle_number, levels[10] as route_id, payload.*
  from parts`;

/** Times DuckDB reading the fleet's logs into one typed table of a new database file. */
export async function readPlainly(dataFolder: string, database: string, messages: number): Promise<Timing> {
  const started = performance.now();
  const instance = await DuckDBInstance.create(database);
  const connection = await instance.connect();
  await connection.run(READ, { files: path.join(dataFolder, "helsinki/hfp/*.txt") });
  await connection.run("checkpoint");
  const seconds = (performance.now() - started) / 1000;
  const [[read] = []] = (await connection.runAndReadAll("select count(tst) from events")).getRows();
  connection.closeSync();
  instance.closeSync();
  rmSync(database);
  if (Number(read) !== messages) throw new Error(`DuckDB read ${read} of ${messages} messages`);
  return { seconds, megabytes: 0, stdout: "" };
}
