import { randomBytes } from "node:crypto";
import { onTestFinished } from "vitest";
import { connectTo } from "../../scripts/start-postgres.ts";
import { POSTGRES } from "./engines.ts";

/** The engine's settings for the database that `env` names. */
export function targetOf(env, more = {}) {
  const { PGHOST: host, PGPORT: port, PGUSER: user, PGPASSWORD: password, PGDATABASE: database } = env;
  const limits = { threads: 2, lock_wait: 0, publish_wait: 60 };
  return { name: "postgres", type: "postgres", host, port: Number(port), user, password, database, ...limits, ...more };
}

/** A session of somebody other than Headway, until the test ends. `sql(text)` gives the last result's rows as arrays. */
export async function outsider(env) {
  const client = await connectTo(env);
  client.on("error", () => undefined);
  onTestFinished(() => client.end());
  return async (text) => [await client.query({ text, rowMode: "array" })].flat().at(-1).rows;
}

/** A fresh database, with a superuser's session on it. */
export async function postgresDatabase(clauses) {
  const target = await POSTGRES.target(clauses);
  const sql = await outsider(target.env);
  /** Makes a role that can log in, and gives the variables with which it does. */
  const role = async () => {
    const [PGUSER, PGPASSWORD] = [`role_${randomBytes(4).toString("hex")}`, randomBytes(8).toString("hex")];
    await sql(`create role ${PGUSER} login password '${PGPASSWORD}'`);
    return { ...target.env, PGUSER, PGPASSWORD };
  };
  return { target, env: target.env, sql, role };
}
