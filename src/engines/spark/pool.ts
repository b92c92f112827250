import type { SparkTarget } from "../../project/target.ts";
import { SqlError } from "../../support/errors.ts";
import { homeSchema } from "../environment.ts";
import { type RowPage, SparkSession } from "./session.ts";

/** Without this, the server gathers a whole result in its own memory before it sends the first row. */
const STREAMING = { "spark.sql.thriftServer.incrementalCollect": "true" };

/** Up to `threads` sessions, opened as they are needed. */
export class SparkPool {
  /** The schema with the state, the lock and the stored tables of production, or of the target's environment. */
  readonly home: string;
  private readonly target: SparkTarget;
  private readonly idle: SparkSession[] = [];
  private readonly busy = new Set<SparkSession>();
  private readonly queue: (() => void)[] = [];
  private free: number;
  private cancels = 0;
  private shields = 0;
  private closed = false;

  constructor(target: SparkTarget) {
    this.home = homeSchema(target.environment);
    this.target = target;
    this.free = target.threads;
  }

  async run(statement: string): Promise<RowPage> {
    return this.withSession((session) => session.run(statement));
  }

  async withSession<T>(use: (session: SparkSession) => Promise<T>): Promise<T> {
    const cancels = this.cancels;
    if (this.free > 0) this.free--;
    else await new Promise<void>((resolve) => this.queue.push(resolve));
    let session: SparkSession | undefined;
    try {
      session = this.idle.pop() ?? (await SparkSession.open(this.target));
      this.busy.add(session);
      if (this.cancels > cancels) throw new SqlError("the statement was cancelled");
      return await use(session);
    } finally {
      if (session && this.busy.delete(session)) {
        if (this.closed) await session.close();
        else this.idle.push(session);
      }
      const next = this.queue.shift();
      if (next) next();
      else this.free++;
    }
  }

  /** Has a session of its own, so a slow consumer holds up no other statement. */
  async *stream(statement: string): AsyncIterable<RowPage> {
    const session = await SparkSession.open(this.target, STREAMING);
    this.busy.add(session);
    try {
      yield* session.pages(statement);
    } finally {
      this.busy.delete(session);
      await session.close();
    }
  }

  /** Runs short steps that are worse to leave half done than to wait for. `cancel` does nothing meanwhile. */
  async uninterrupted<T>(steps: () => Promise<T>): Promise<T> {
    this.shields++;
    try {
      return await steps();
    } finally {
      this.shields--;
    }
  }

  cancel(): void {
    if (this.shields > 0) return;
    this.cancels++;
    for (const session of this.busy) session.cancel();
  }

  async close(): Promise<void> {
    this.closed = true;
    this.cancel();
    const sessions = [...this.idle.splice(0), ...this.busy];
    this.busy.clear();
    await Promise.all(sessions.map((session) => session.close()));
  }
}
