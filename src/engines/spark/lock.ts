// Spark has no locks. A run announces itself with a view that it renews, and goes ahead only if it sees no other.
import { randomBytes } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { SparkTarget } from "../../project/target.ts";
import { HeadwayError } from "../../support/errors.ts";
import { hasEnded, machineId } from "../../support/temporary-folder.ts";
import { sparkLabel } from "./connection.ts";
import type { SparkPool } from "./pool.ts";
import { SparkSession } from "./session.ts";
import { hasCondition, ignoreMissing } from "./sql-error.ts";
import { listOwnRelations, ownRelation } from "./storage.ts";

export interface Lock {
  /** Throws if another run has taken over. */
  confirm(): Promise<void>;
  release(): Promise<void>;
}

const LEASE_MS = 120_000;
const RENEW_MS = 30_000;
const LOCK_NAME = /^lock_([0-9a-f]+)_(\d+)_[0-9a-f]+$/;

export async function acquireLock(target: SparkTarget, pool: SparkPool, signal?: AbortSignal): Promise<Lock> {
  const name = `lock_${machineId()}_${process.pid}_${randomBytes(4).toString("hex")}`;
  const view = ownRelation(name, pool.home);
  const lease = (): string => `tblproperties ('expires' = '${Date.now() + LEASE_MS}')`;
  const drop = (): Promise<unknown> => pool.uninterrupted(() => pool.run(`drop view if exists ${view}`));

  const deadline = Date.now() + target.lock_wait * 1000;
  for (;;) {
    await pool.run(`create view ${view} ${lease()} as select 1 as held`);
    if (!(await isHeldByOther(pool, name))) break;
    await drop();
    do {
      if (Date.now() >= deadline) {
        const hint =
          "Wait for it to end, or raise `lock_wait`. The lock of a run that was killed on another machine expires within two minutes.";
        throw new HeadwayError({ message: `another run holds ${sparkLabel(target)}`, hint });
      }
      // At random, so that two runs that met do not meet again.
      await sleep(250 + Math.random() * 1500);
      signal?.throwIfAborted();
    } while (await isHeldByOther(pool, name));
  }

  // In a session of its own, since those of the pool may be busy for hours.
  const renew = async (): Promise<void> => {
    const session = await SparkSession.open(target);
    await session.run(`alter view ${view} set ${lease()}`).finally(() => session.close());
  };
  // A missed renewal shows in `confirm`, if it mattered.
  const timer = setInterval(() => renew().catch(() => undefined), RENEW_MS).unref();
  return {
    async confirm() {
      await pool.run(`alter view ${view} set ${lease()}`).catch((error) => {
        if (!hasCondition(error, "TABLE_OR_VIEW_NOT_FOUND")) throw error;
        throw new HeadwayError(`another run took over ${sparkLabel(target)} while this one was stalled`);
      });
    },
    async release() {
      clearInterval(timer);
      // If the server is out of reach, the lease runs out by itself.
      await drop().catch(() => undefined);
    },
  };
}

/** Also drops the locks of runs that are gone. */
async function isHeldByOther(pool: SparkPool, own: string): Promise<boolean> {
  for (const name of await listOwnRelations(pool)) {
    const [, machine, pid] = LOCK_NAME.exec(name) ?? [];
    if (!machine || name === own) continue;
    if (machine !== machineId() || !hasEnded(Number(pid))) {
      const properties = await pool
        .run(`show tblproperties ${ownRelation(name, pool.home)} ('expires')`)
        .catch(ignoreMissing);
      if (Number(properties?.[0]?.[1]) > Date.now()) return true;
    }
    await pool.run(`drop view if exists ${ownRelation(name, pool.home)}`);
  }
  return false;
}
