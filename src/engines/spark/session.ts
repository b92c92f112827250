import type { OperationHandle, SessionHandle } from "hive-driver/dist/hive/Types/index.js";
import type { SparkTarget } from "../../project/target.ts";
import { SqlError } from "../../support/errors.ts";
import type { Cell, Column, Rows } from "../../support/rows.ts";
import { decodeColumn, toSparkColumn } from "./cells.ts";
import { type Connection, connectToSpark } from "./connection.ts";
import { ignoreMissing, toSqlError } from "./sql-error.ts";
import { statementsForVersion } from "./version.ts";

/** What makes Spark read SQL as the other engines do, whatever the server's defaults. Views remember these. */
const SETTINGS = {
  "spark.sql.session.timeZone": "UTC",
  "spark.sql.timestampType": "TIMESTAMP_NTZ",
  "spark.sql.ansi.enabled": "true",
  "spark.sql.ansi.doubleQuotedIdentifiers": "true",
  "spark.sql.parser.escapedStringLiterals": "false",
  // Else a dollar and braces in a user's text would be replaced by the server's variables.
  "spark.sql.variable.substitute": "false",
  "spark.sql.datetime.java8API.enabled": "true",
  "spark.sql.parquet.outputTimestampType": "TIMESTAMP_MICROS",
  // With it, a query that reads one sliced table several times can fail with "dynamicpruning has not finished".
  "spark.sql.optimizer.dynamicPartitionPruning.enabled": "false",
  // How long a status call waits for the statement, and so how long a cancel may take.
  "hive.server2.long.polling.timeout": "500ms",
};

// Numbers from TCLIService.thrift.
const PROTOCOL_V10 = 9;
const FETCH_NEXT = 0;
const FINISHED = 2;
const FAILED = 5;
const UNDER_WAY = new Set([0, 1, 7]);

const PAGE_ROWS = 10_000;
const MOST_SILENT_FAILURES = 60;

export type RowPage = readonly (readonly Cell[])[];

/** A session, or a pool of them. */
export type Runner = Pick<SparkSession, "run">;

interface Started {
  readonly operationHandle?: OperationHandle;
}

/** One session on the Thrift server, with a socket of its own. It runs one statement at a time. */
export class SparkSession {
  private readonly connection: Connection;
  private readonly sessionHandle: SessionHandle;
  private cancelled = false;

  private constructor(connection: Connection, sessionHandle: SessionHandle) {
    this.connection = connection;
    this.sessionHandle = sessionHandle;
  }

  static async open(target: SparkTarget, settings: Readonly<Record<string, string>> = {}): Promise<SparkSession> {
    const connection = await connectToSpark(target);
    try {
      const entries = Object.entries({ ...SETTINGS, ...settings });
      const configuration = Object.fromEntries(entries.map(([name, value]) => [`set:hiveconf:${name}`, value]));
      const request = { client_protocol: PROTOCOL_V10, username: target.user, configuration };
      const { sessionHandle } = await connection.call((driver) => driver.openSession(request));
      const session = new SparkSession(connection, sessionHandle);
      for (const statement of await statementsForVersion(target, connection, sessionHandle))
        await session.run(statement);
      await session.run("use main").catch(ignoreMissing);
      return session;
    } catch (error) {
      connection.close();
      throw error;
    }
  }

  async run(statement: string): Promise<RowPage> {
    return collect(this.pages(statement));
  }

  async query(statement: string): Promise<Rows> {
    let columns: Column[] = [];
    const rows = await collect(
      this.results(await this.start(statement), async (operationHandle) => {
        const { schema } = await this.connection.call((driver) => driver.getResultSetMetadata({ operationHandle }));
        columns = schema?.columns.map(toSparkColumn) ?? [];
      }),
    );
    return { columns, rows };
  }

  async *pages(statement: string): AsyncIterable<RowPage> {
    yield* this.results(await this.start(statement));
  }

  /** JDBC's list of tables: catalog, schema, name and type come first. */
  async listTables(): Promise<RowPage> {
    this.cancelled = false;
    const request = { sessionHandle: this.sessionHandle, schemaName: "%", tableName: "%" };
    return collect(this.results(await this.connection.call((driver) => driver.getTables(request))));
  }

  cancel(): void {
    this.cancelled = true;
  }

  async close(): Promise<void> {
    const { sessionHandle } = this;
    await this.connection.call((driver) => driver.closeSession({ sessionHandle })).catch(() => undefined);
    this.connection.close();
  }

  private async start(statement: string): Promise<Started> {
    this.cancelled = false;
    const request = { sessionHandle: this.sessionHandle, statement, runAsync: true };
    return this.connection.call((driver) => driver.executeStatement(request));
  }

  private async *results(
    { operationHandle }: Started,
    onFinished?: (handle: OperationHandle) => Promise<void>,
  ): AsyncIterable<RowPage> {
    if (!operationHandle) throw new SqlError("Spark did not start the statement");
    try {
      await this.finished(operationHandle);
      await onFinished?.(operationHandle);
      const request = { operationHandle, orientation: FETCH_NEXT, maxRows: PAGE_ROWS };
      // Spark never sets `hasMoreRows`, and a server may cap pages: only an empty one marks the end.
      for (;;) {
        this.throwIfCancelled();
        const { results } = await this.connection.call((driver) => driver.fetchResults(request));
        const columns = results?.columns?.map(decodeColumn) ?? [];
        if (!columns[0]?.length) return;
        yield columns[0].map((_, row) => columns.map((cells) => cells[row] ?? null));
      }
    } finally {
      // Closing an operation also stops its jobs.
      await this.connection.call((driver) => driver.closeOperation({ operationHandle })).catch(() => undefined);
    }
  }

  private async finished(operationHandle: OperationHandle): Promise<void> {
    let silentFailures = 0;
    for (;;) {
      const { operationState = FAILED, errorMessage } = await this.connection.call((driver) =>
        driver.getOperationStatus({ operationHandle }),
      );
      if (operationState === FINISHED) return;
      if (errorMessage) throw toSqlError(errorMessage);
      // Spark marks a statement as failed a moment before it records why.
      const awaitsCause = operationState === FAILED && silentFailures++ < MOST_SILENT_FAILURES;
      if (!awaitsCause && !UNDER_WAY.has(operationState)) throw new SqlError("Spark stopped the statement");
      this.throwIfCancelled();
    }
  }

  private throwIfCancelled(): void {
    if (this.cancelled) throw new SqlError("the statement was cancelled");
  }
}

async function collect(pages: AsyncIterable<RowPage>): Promise<RowPage> {
  const all: RowPage[] = [];
  for await (const page of pages) all.push(page);
  return all.flat();
}
