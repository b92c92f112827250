import { deepStrictEqual, ok } from "node:assert";
import { spawn } from "node:child_process";
import { once } from "node:events";
import path from "node:path";
import { seededRandom } from "../scripts/sample/random.ts";
import { connectTo, createDatabase, type PostgresEnv, startPostgres } from "../scripts/start-postgres.ts";
import { query, records } from "../src/index.ts";
import { ROWS_A_FILE, writeEvents, writeProject } from "./kills/project.ts";
import { type BenchOptions, type Finding, HEADWAY, timeCommand } from "./support/measure.ts";

const KILLS_A_DAY = 20;
const KEPT_DAYS = 4;

type Engine = "duckdb" | "postgres";
type Command = "run" | "publish" | "compact";
type Reading = (sql: string) => Promise<Record<string, unknown>[]>;

/** Kills commands at random moments, and checks every table after each kill. */
export async function measure({ quick, folder }: BenchOptions): Promise<Finding[]> {
  const server = await startPostgres();
  try {
    const engines = ["duckdb", "postgres"] as const;
    const lanes = engines.map(async (engine) =>
      killOften(engine, quick ? 2 : 25, path.join(folder, engine), await createDatabase(server.env)),
    );
    await Promise.allSettled(lanes);
    return await Promise.all(lanes);
  } finally {
    await server.stop();
  }
}

/** The days lie in the past. A shorter `retain` stands for the passing of one, so that rows and files expire. */
async function killOften(engine: Engine, days: number, folder: string, postgres: PostgresEnv): Promise<Finding> {
  const random = seededRandom(Number(process.env.HEADWAY_TEST_SEED ?? 1) + days * engine.length);
  const options = { cwd: folder, env: { ...process.env, ...postgres, HEADWAY_TARGET: engine } };
  const commands: Command[] = engine === "duckdb" ? ["run", "publish", "compact"] : ["run", "compact"];
  const argsOf = (command: Command): string[] => (command === "publish" ? [command, "postgres"] : [command]);
  const client = await connectTo(postgres);
  const inPostgres: Reading = async (sql) => (await client.query(sql)).rows;
  const inDuckdb: Reading = async (sql) => {
    const rows: Record<string, unknown>[] = [];
    await query({ projectDir: folder, target: "duckdb" }, sql, {
      onRows: (piece) => void rows.push(...records(piece)),
    });
    return rows;
  };

  const start = Date.now();
  const dayOf = (back: number): string => new Date(start - back * 86_400_000).toISOString().slice(0, 10);
  const written: string[] = [];
  const seen = { warehouse: 0, copy: 0 };
  const check = async (firstKept: string): Promise<void> => {
    const read = engine === "duckdb" ? inDuckdb : inPostgres;
    seen.warehouse = await checkTables(read, ["raw.feed_events", "marts.events"], written, firstKept, seen.warehouse);
    if (engine === "duckdb") seen.copy = await checkTables(inPostgres, ["marts.events"], written, firstKept, seen.copy);
  };
  const land = (back: number): void => {
    writeEvents(folder, written.length, dayOf(back));
    written.push(dayOf(back));
  };
  const seconds = { run: 0, publish: 0, compact: 0 };
  const finishAll = async (): Promise<void> => {
    for (const command of commands)
      seconds[command] = (await timeCommand([...HEADWAY, ...argsOf(command)], options)).seconds;
  };

  const kills = { run: 0, publish: 0, compact: 0 };
  try {
    writeProject(folder, days + 3 + KEPT_DAYS);
    land(days + 3);
    await finishAll();
    for (let back = days + 2; back > 2; back--) {
      writeProject(folder, back + KEPT_DAYS);
      for (let killed = 0; killed < KILLS_A_DAY; ) {
        // Some files are late, for days that are packed already.
        if (random.chance(0.6)) land(back + random.int(0, 2));
        const command = random.pick(commands);
        const child = spawn(process.execPath, [...HEADWAY.slice(1), ...argsOf(command)], {
          ...options,
          stdio: "ignore",
        });
        // In the first third, Node is still starting.
        const timer = setTimeout(() => child.kill("SIGKILL"), (0.3 + 0.8 * random.next()) * seconds[command] * 1000);
        const [code, signal] = await once(child, "close");
        clearTimeout(timer);
        ok(signal === "SIGKILL" || code === 0, `${command} exited ${code} on ${engine}`);
        if (signal) [killed, kills[command]] = [killed + 1, kills[command] + 1];
        await check(dayOf(back + KEPT_DAYS - 1));
      }
      await finishAll();
      await check(dayOf(back + KEPT_DAYS - 1));
      deepStrictEqual(
        [seen.warehouse, engine === "duckdb" ? seen.copy : written.length],
        [written.length, written.length],
      );
    }

    // What is left of the files, packed by now, must give the kept days and no others.
    await timeCommand([...HEADWAY, "run", "--full-refresh"], options);
    const [left] = await (engine === "duckdb" ? inDuckdb : inPostgres)("select events from marts.total");
    deepStrictEqual(Number(left?.events), ROWS_A_FILE * written.filter((day) => day >= dayOf(3 + KEPT_DAYS)).length);
  } finally {
    await client.end();
  }
  return {
    work: `${days * KILLS_A_DAY} kills on ${engine}: ${commands.map((command) => `${kills[command]} of ${command}`).join(", ")}`,
    measured: `every row of ${written.length} files counted once`,
    goal: "no torn state, no lost or doubled row",
    met: true,
  };
}

/**
 * Throws unless all tables show the same first files, at least `atLeast` of them, each whole and once. Only the rows of
 * days before `firstKept` may be gone, and their sums may not. Gives the number of those files.
 */
async function checkTables(
  read: Reading,
  tables: readonly string[],
  written: readonly string[],
  firstKept: string,
  atLeast: number,
): Promise<number> {
  const rows = await read(
    [
      "select 'total' as name, 0 as file_number, events, events as ids from marts.total",
      "select 'sums', file_number, events, events from marts.sums",
      ...tables.map((table) => `select '${table}', file_number, count(*), count(distinct id) from ${table} group by 2`),
    ].join(" union all "),
  );
  const filesIn = (name: string): number[] =>
    rows.flatMap((row) => (row.name === name ? Number(row.file_number) : [])).sort((a, b) => a - b);
  const loaded = [...filesIn("sums").keys()];
  ok(loaded.length >= atLeast, `${atLeast} files were published, and now only ${loaded.length} are`);
  deepStrictEqual(filesIn("sums"), loaded);
  for (const { name, events, ids } of rows) {
    const wanted = ROWS_A_FILE * (name === "total" ? loaded.length : 1);
    deepStrictEqual([name, Number(events), Number(ids)], [name, wanted, wanted]);
  }
  const isKept = (file: number): boolean => (written[file] ?? "") >= firstKept;
  for (const table of tables) deepStrictEqual(filesIn(table).filter(isKept), loaded.filter(isKept), table);
  return loaded.length;
}
