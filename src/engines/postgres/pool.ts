import { HeadwayError } from "../../support/errors.ts";
import type { PostgresSession } from "./session.ts";

/** Sessions, opened as they are needed. Unlike the pool of `pg`, it can cancel what they run. */
export class PostgresPool {
  private readonly open: () => Promise<PostgresSession>;
  private readonly idle: PostgresSession[] = [];
  private readonly all = new Set<PostgresSession>();
  private readonly busy = new Set<PostgresSession>();
  private readonly waiting: (() => void)[] = [];
  private vacancies: number;
  private cancels = 0;

  constructor(open: () => Promise<PostgresSession>, size: number) {
    this.open = open;
    this.vacancies = size;
  }

  /** Lends a session, once fewer than `size` are lent. */
  async use<T>(work: (session: PostgresSession) => Promise<T>): Promise<T> {
    const session = await this.borrow();
    try {
      return await work(session);
    } finally {
      this.giveBack(session);
    }
  }

  /** Lends a session at once, for a short errand on which a borrower may be waiting. */
  async aside<T>(work: (session: PostgresSession) => Promise<T>): Promise<T> {
    const session = await this.take();
    try {
      return await this.cancellable(session, () => work(session));
    } finally {
      this.keep(session);
    }
  }

  /** Up to `count` sessions beyond the limit: as many as the server admits. Hand each to `keep` afterwards. */
  async spares(count: number): Promise<PostgresSession[]> {
    const outcomes = await Promise.allSettled(Array.from({ length: count }, () => this.take()));
    return outcomes.flatMap((outcome) => (outcome.status === "fulfilled" ? [outcome.value] : []));
  }

  keep(session: PostgresSession): void {
    this.idle.push(session);
  }

  /** Lets `cancel` reach a session that is not the pool's. */
  async cancellable<T>(session: PostgresSession, work: () => Promise<T>): Promise<T> {
    this.busy.add(session);
    try {
      return await work();
    } finally {
      this.busy.delete(session);
      session.cancelled = false;
    }
  }

  async borrow(): Promise<PostgresSession> {
    const cancels = this.cancels;
    if (this.vacancies > 0) this.vacancies--;
    else await new Promise<void>((resolve) => this.waiting.push(resolve));
    try {
      const session = await this.take();
      if (cancels === this.cancels) {
        this.busy.add(session);
        return session;
      }
      this.keep(session);
      throw new HeadwayError("cancelled");
    } catch (error) {
      this.vacate();
      throw error;
    }
  }

  giveBack(session: PostgresSession): void {
    this.busy.delete(session);
    session.cancelled = false;
    this.keep(session);
    this.vacate();
  }

  /** Stops what is running or waiting. Later calls work as usual. */
  async cancel(): Promise<void> {
    this.cancels++;
    const victims = [...this.busy];
    if (!victims.length) return;
    for (const session of victims) session.cancelled = true;
    // The server notices a closed connection within a second.
    const hangUp = (): Promise<unknown> => Promise.all(victims.map((session) => session.close()));
    // Behind a pooler, the backend may be running another program's statement by now.
    if (victims.some(({ ownsBackend }) => !ownsBackend)) await hangUp();
    else
      await this.aside((session) => {
        const pids = victims.filter(({ cancelled }) => cancelled).map(({ pid }) => String(pid));
        return session.query("select pg_cancel_backend(pid) from unnest($1::int[]) as pid", [pids]);
      }).catch(hangUp);
  }

  async close(): Promise<void> {
    await Promise.all([...this.all].map((session) => session.close()));
  }

  private async take(): Promise<PostgresSession> {
    let session = this.idle.pop();
    while (session?.lost) session = this.idle.pop();
    session ??= await this.open();
    this.all.add(session);
    return session;
  }

  private vacate(): void {
    const next = this.waiting.shift();
    if (next) next();
    else this.vacancies++;
  }
}
