import { existsSync, rmSync } from "node:fs";
import path from "node:path";
import { pythonEnvironment } from "../scripts/python-environment.ts";
import { connectTo, createDatabase, type PostgresEnv, startPostgres } from "../scripts/start-postgres.ts";
import {
  type BenchOptions,
  type Finding,
  HEADWAY,
  ROOT,
  repeat,
  show,
  type Timing,
  timeCommand,
} from "./support/measure.ts";

const JDBC_JAR = process.env.POSTGRES_JDBC_JAR ?? "/usr/share/java/postgresql.jar";
const WORK = "Seoul at full size, JSON to subway_passengers_time in Postgres";

export interface Input {
  readonly data: string;
  readonly history: string;
  readonly rows: number;
}

/** The long table by Headway and, unless quick, by PySpark, each into a new database of one server. */
export async function measureLongTable(input: Input, { quick, repeats, folder }: BenchOptions): Promise<Finding> {
  if (!quick && !existsSync(JDBC_JAR)) {
    throw new Error(`PySpark needs ${JDBC_JAR}: install libpostgresql-jdbc-java, or set POSTGRES_JDBC_JAR`);
  }
  const server = await startPostgres({ durable: true });
  const digests = new Set<string>();
  const into = async (table: string, write: (env: PostgresEnv) => Promise<Timing>): Promise<Timing> => {
    const env = await createDatabase(server.env);
    const timing = await write(env);
    digests.add(await digestOf(env, table, input.rows));
    return timing;
  };
  try {
    const ours = await repeat(quick ? 1 : repeats, () =>
      into("marts.subway_passengers_time", (env) => byHeadway(input, folder, env)),
    );
    if (quick) return { work: WORK, measured: show(ours) };
    const theirs = await into("public.pyspark_passengers_time", (env) => byPyspark(input, folder, env));
    if (digests.size !== 1) throw new Error("Headway's and PySpark's long tables differ");
    return {
      work: WORK,
      measured: `${show(ours)}; ${(theirs.seconds / ours.seconds).toFixed(1)} times faster`,
      against: `a tuned PySpark job, run once: ${show(theirs)}`,
      goal: "5 times faster",
      met: theirs.seconds >= 5 * ours.seconds,
    };
  } finally {
    await server.stop();
  }
}

function byHeadway({ data }: Input, folder: string, env: PostgresEnv): Promise<Timing> {
  const database = path.join(folder, "long.duckdb");
  rmSync(database, { force: true });
  const flags = ["--data", data, "--select", "+subway_passengers_time", "--publish", "postgres"];
  return timeCommand([...HEADWAY, "run", ...flags], { env: { ...env, HEADWAY_DUCKDB_PATH: database } });
}

function byPyspark({ history }: Input, folder: string, env: PostgresEnv): Promise<Timing> {
  const python = path.join(pythonEnvironment("spark", path.join(ROOT, "scripts/requirements/spark.txt")), "bin/python");
  const url = `jdbc:postgresql://${env.PGHOST}:${env.PGPORT}/${env.PGDATABASE}`;
  return timeCommand([python, path.join(ROOT, "bench/seoul-pyspark.py"), history, url, JDBC_JAR], {
    cwd: folder,
    env: { ...env, SPARK_LOCAL_IP: "127.0.0.1", PYSPARK_PYTHON: python },
  });
}

/** A sum over every cell, whatever the order of rows. The table is then dropped, so that its writing burdens no later run. */
async function digestOf(env: PostgresEnv, table: string, expectedRows: number): Promise<string> {
  const client = await connectTo(env);
  try {
    const { rows } = await client.query(`
      select count(*)::integer as n, sum(hashtextextended(
        concat_ws('|', use_ym, line_no, station_name, time_term, pass_in, pass_out, reg_date), 0
      ))::text as digest
      from ${table}`);
    if (rows[0].n !== expectedRows) throw new Error(`${table} has ${rows[0].n} rows, not ${expectedRows}`);
    await client.query(`drop table ${table}`);
    return rows[0].digest;
  } finally {
    await client.end();
  }
}
