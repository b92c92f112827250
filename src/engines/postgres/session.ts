import type pg from "pg";
import type { EnvironmentName } from "../../project/environment.ts";
import { HeadwayError, SqlError } from "../../support/errors.ts";
import type { Cell } from "../../support/rows.ts";
import { connectToPostgres } from "./connect/connect.ts";
import { type ConnectionSettings, postgresLabel } from "./connect/settings.ts";
import { MAX_NAME_BYTES } from "./dialect.ts";
import { CODES, explainError } from "./explain-error.ts";

const SET_UP = `
  set client_encoding = 'UTF8';
  set standard_conforming_strings = on;
  set timezone = 'UTC';
  set datestyle = 'ISO, YMD';
  set intervalstyle = postgres;
  set extra_float_digits = 3;
  set client_min_messages = notice;
  set search_path = main, public;
  set default_transaction_isolation = 'read committed';
  -- A run's connections rest while others work.
  set idle_in_transaction_session_timeout = 0;
  set idle_session_timeout = 0;
  -- Where nobody has chosen otherwise: compiling a wide query takes longer than running it, 4 MB send every large sort
  -- to temporary files, and a client that vanished would hold its locks for two hours.
  select set_config(name, value, false)
  from (values ('jit', 'off'), ('work_mem', '64MB'), ('maintenance_work_mem', '256MB'), ('tcp_keepalives_idle', '60'))
    as wanted (name, value)
  join pg_settings using (name)
  where source = 'default';
  select pg_backend_pid() as pid`;

/** Stops the statement of a killed client. Servers on Windows refuse the setting. */
const WATCH_CLIENT = "set client_connection_check_interval = '1s'";

export type Parameter = string | readonly (string | null)[];

/** One connection. Its errors are HeadwayErrors. */
export class PostgresSession {
  readonly client: pg.Client;
  readonly label: string;
  pid = 0;
  /** The environment whose state, lock and work schemas it uses, if not production's. */
  environment: EnvironmentName | undefined;
  /** Why the connection is gone, if it is. */
  lost: HeadwayError | undefined;
  /** While set, statements are refused, so that a cancel that falls between two of them still stops the work. */
  cancelled = false;

  private constructor(client: pg.Client, label: string) {
    this.client = client;
    this.label = label;
    client.on("error", (error) => {
      this.lost ??= explainError(error, "", label);
    });
  }

  static async open(settings: ConnectionSettings, moreSetUp = ""): Promise<PostgresSession> {
    const session = new PostgresSession(await connectToPostgres(settings), postgresLabel(settings));
    try {
      const results = [await session.send({ text: `${moreSetUp};${SET_UP}` })].flat();
      session.pid = Number(results.at(-1)?.rows[0].pid);
      await session.run(WATCH_CLIENT).catch(() => undefined);
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  /** Runs statements of Headway's own for their effect, in one round trip. */
  async run(...statements: readonly string[]): Promise<void> {
    if (statements.length) await this.send({ text: statements.join(";\n") });
  }

  /** Runs exactly one statement: the extended protocol refuses a second. */
  query(text: string, values: readonly Parameter[] = []): Promise<pg.QueryArrayResult<Cell[]>> {
    return this.send({ text, values: [...values], rowMode: "array", queryMode: "extended" } as pg.QueryConfig);
  }

  /** As `query`, but fails if Postgres cuts a name in the statement short, which it would only mention in passing. */
  async queryUncut(text: string): Promise<void> {
    let cut: string | undefined;
    const listen = ({ code, message }: { code?: string; message?: string }): void => {
      if (code === CODES.nameTooLong) cut ??= message;
    };
    this.client.on("notice", listen);
    await this.query(text).finally(() => this.client.off("notice", listen));
    if (cut) throw new SqlError(`${cut}, since Postgres keeps only ${MAX_NAME_BYTES} bytes of a name`);
  }

  /** The rows of a catalog query as objects, with the types that JSON gives them. */
  async objects<T>(select: string, values: readonly Parameter[] = []): Promise<T[]> {
    const { rows } = await this.query(`select row_to_json(found) from (${select}) as found`, values);
    return rows.map(([json]) => JSON.parse(json ?? ""));
  }

  /** Commits what `use` does, or rolls it back if it throws. */
  async transaction<T>(use: () => Promise<T>): Promise<T> {
    await this.run("begin");
    try {
      const result = await use();
      await this.run("commit");
      return result;
    } catch (error) {
      await this.rollBack();
      throw error;
    }
  }

  /** Never throws: a connection that cannot roll back is closed, which has the same effect. */
  async rollBack(): Promise<void> {
    await this.client.query("rollback").catch(() => this.close());
  }

  /** Throws if no more work may be sent. */
  check(): void {
    if (this.cancelled) throw new HeadwayError("cancelled");
    if (this.lost) throw this.lost;
  }

  async close(): Promise<void> {
    this.lost ??= new HeadwayError(`the connection to ${this.label} is closed`);
    await this.client.end();
  }

  private async send(query: pg.QueryConfig): Promise<pg.QueryResult> {
    this.check();
    try {
      return await this.client.query(query);
    } catch (error) {
      if (this.cancelled) this.check();
      throw explainError(error, query.text, this.label);
    }
  }
}
