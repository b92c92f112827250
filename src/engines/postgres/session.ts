import type pg from "pg";
import type { EnvironmentName } from "../../project/environment.ts";
import { HeadwayError, SqlError } from "../../support/errors.ts";
import type { Cell } from "../../support/rows.ts";
import { connectToPostgres } from "./connect/connect.ts";
import { type ConnectionSettings, postgresLabel } from "./connect/settings.ts";
import { MAX_NAME_BYTES } from "./dialect.ts";
import { CODES, explainError } from "./explain-error.ts";

const SETTINGS = [
  "client_encoding = 'UTF8'",
  "standard_conforming_strings = on",
  "timezone = 'UTC'",
  "datestyle = 'ISO, YMD'",
  "intervalstyle = postgres",
  "extra_float_digits = 3",
  "client_min_messages = notice",
  "search_path = main, public",
  "default_transaction_isolation = 'read committed'",
  // A run's connections rest while others work.
  "idle_in_transaction_session_timeout = 0",
  "idle_session_timeout = 0",
];

/**
 * More settings, where nobody has chosen otherwise: compiling a wide query takes longer than running it, 4 MB send every
 * large sort to temporary files, and a client that vanished would hold its locks for two hours.
 */
const UNCHOSEN = `
  select pg_backend_pid() as pid, array_to_string(array(
    select format('%s = %L', name, value)
    from (values ('jit', 'off'), ('work_mem', '64MB'), ('maintenance_work_mem', '256MB'), ('tcp_keepalives_idle', '60'))
      as wanted (name, value)
    join pg_catalog.pg_settings using (name)
    where source = 'default'
  ), ';') as settings`;

/** Stops the statement of a killed client. Servers on Windows refuse the setting. */
const WATCH_CLIENT = "client_connection_check_interval = '1s'";

export type Parameter = string | readonly (string | null)[];

/**
 * One connection. Its errors are HeadwayErrors. Until `claim`, it sets nothing beyond a transaction, because a pooler
 * may lend its backend to other programs between two.
 */
export class PostgresSession {
  readonly client: pg.Client;
  readonly label: string;
  pid = 0;
  /** The backend `pid` is known to serve this connection alone. */
  ownsBackend = false;
  /** The environment whose state, lock and work schemas it uses, if not production's. */
  environment: EnvironmentName | undefined;
  /** Why the connection is gone, if it is. */
  lost: HeadwayError | undefined;
  /** While set, statements are refused, so that a cancel that falls between two of them still stops the work. */
  cancelled = false;
  /** The settings that each transaction has to make for itself. */
  private unset = [...SETTINGS];

  private constructor(client: pg.Client, label: string) {
    this.client = client;
    this.label = label;
    client.on("error", (error) => {
      this.lost ??= explainError(error, "", label);
    });
  }

  static async open(settings: ConnectionSettings): Promise<PostgresSession> {
    const session = new PostgresSession(await connectToPostgres(settings), postgresLabel(settings));
    try {
      const [found] = (await session.send({ text: UNCHOSEN })).rows;
      session.pid = Number(found.pid);
      // A pooler greets its clients with an id of its own making.
      session.ownsBackend = session.pid === (session.client as { processID?: number }).processID;
      session.unset.push(...found.settings.split(";").filter(Boolean));
      // If it were sent with the login, PgBouncer would pass it on to the next client that has no name.
      if (!settings.application_name) session.unset.push("application_name = headway");
      await session.run(`set local ${WATCH_CLIENT}`, "select").then(
        () => session.unset.push(WATCH_CLIENT),
        () => undefined,
      );
      return session;
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  /** Makes the settings, and those of `statements`, for the whole session. The backend must not be shared. */
  async claim(...statements: readonly string[]): Promise<void> {
    await this.run(...this.unset.map((setting) => `set ${setting}`), ...statements);
    this.unset = [];
    this.ownsBackend = true;
  }

  /** Starts a transaction that cannot write. End it with `rollBack`. */
  beginReading(): Promise<void> {
    return this.run(
      "begin isolation level read committed read only",
      ...this.unset.map((setting) => `set local ${setting}`),
    );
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
