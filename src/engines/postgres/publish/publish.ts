import { HeadwayError } from "../../../support/errors.ts";
import { inParallel } from "../../../support/in-parallel.ts";
import { doubleQuoted } from "../../../support/sql-quotes.ts";
import { type Relation, relationName } from "../../dialect.ts";
import type { Change, StateEntry } from "../../engine.ts";
import { homeSchema } from "../../environment.ts";
import { CODES, failedTo, hasCode } from "../explain-error.ts";
import { pgQuoted, workPrefix } from "../names.ts";
import { createRegistrySql, register } from "../registry.ts";
import type { PostgresSession } from "../session.ts";
import { createStateSql, writeState } from "../state.ts";
import { type Arrival, applyMetadata, storedMetadata } from "./apply-metadata.ts";
import { blockedError, findBlockers } from "./blockers.ts";
import { lookUp, type Stored } from "./catalog.ts";
import { findDependents } from "./dependents.ts";
import { hasOldSnapshot } from "./has-old-snapshot.ts";
import { type PublishStep, planStep } from "./plan.ts";
import { swap } from "./swap.ts";
import { type PostgresPublisher, withLocks } from "./with-locks.ts";

/** Does all that is slow first, unseen. Only the swap at the end of the one transaction makes readers wait. */
export async function publishToPostgres(
  publisher: PostgresPublisher,
  changes: readonly Change[],
  state: readonly StateEntry[],
): Promise<void> {
  const { session } = publisher;
  const schemas = [homeSchema(session.environment), workPrefix(session.environment)];
  await session.run(...schemas.map(createSchemaSql), createStateSql(session), createRegistrySql(session));
  const steps = await plan(session, changes);
  await buildKeys(publisher, steps);

  let committing = false;
  try {
    await session.transaction(async () => {
      await writeUnlocked(publisher, steps);
      await writeState(session, state);
      const arrivals = await replaceRelations(publisher, steps);
      await register(session, [
        ...arrivals.map(({ relation: { schema, name }, metadata: { grants } }) => ({ schema, name, grants })),
        ...changes.filter(({ kind }) => kind === "drop").map(({ relation }) => relation),
      ]);
      committing = true;
    });
  } catch (error) {
    if (!committing || !session.lost) throw error;
    const hint = "The warehouse is either wholly old or wholly new. Run again to make sure that it is new.";
    throw new HeadwayError({ message: `lost the connection to ${session.label} while committing`, hint });
  }
}

async function plan(session: PostgresSession, changes: readonly Change[]): Promise<PublishStep[]> {
  const catalog = await lookUp(session, changes.flatMap(relationsOf));
  const tables = changes.filter((change) => change.kind === "table");
  const stored = (side: "staged" | "relation"): Stored[] =>
    tables.flatMap((change) => catalog.get(pgQuoted(change[side])) ?? []);
  const keepOldRows = await hasOldSnapshot(session, stored("staged"), stored("relation"));
  return changes.map((change) => planStep(change, catalog, keepOldRows));
}

function relationsOf(change: Change): Relation[] {
  if (change.kind === "table") return [change.relation, change.staged];
  return change.kind === "patch" ? [change.relation, change.added] : [change.relation];
}

function createSchemaSql(schema: string): string {
  return `create schema if not exists ${doubleQuoted(schema)}`;
}

async function buildKeys({ pool }: PostgresPublisher, steps: readonly PublishStep[]): Promise<void> {
  const keyed = steps.filter(({ onWorkTables }) => onWorkTables.length);
  await inParallel(keyed, keyed.length, ({ change, onWorkTables }) =>
    pool
      .use((worker) => worker.run(...onWorkTables))
      .catch(failedTo(`add the keys of ${relationName(change.relation)}`)),
  );
}

/** Changes rows in place. The locks taken here shut out no reader, so they can be waited for at length. */
async function writeUnlocked({ session, pool, wait }: PostgresPublisher, steps: readonly PublishStep[]): Promise<void> {
  const tables = steps.flatMap(({ old }) => (old?.kind === "table" ? [old] : []));
  // A patch that only changes rows leaves autovacuum alone. Patches may come too often for it to start again and finish.
  const toAlter = steps.flatMap(({ change, old, locked }) =>
    old?.kind === "table" && (change.kind !== "patch" || locked.length) ? [old] : [],
  );
  const schemas = new Set(steps.filter(({ change }) => change.kind !== "drop").map((s) => s.change.relation.schema));
  try {
    // Without row_security = off, a policy could hide rows from our `delete`.
    await session.run(
      `set local lock_timeout = ${Math.ceil(1000 * Math.max(wait, 2))}`,
      "set local row_security = off",
      ...[...schemas].map(createSchemaSql),
    );
    // Autovacuum gives way only to a session that has waited a whole second, which the swap never does.
    await session
      .run(...toAlter.map((table) => `lock table ${pgQuoted(table)} in share update exclusive mode`))
      .catch(failedTo("publish"));
    for (const { change, unlocked } of steps) {
      await session.run(...unlocked).catch(failedTo(`publish ${relationName(change.relation)}`));
    }
  } catch (error) {
    if (!hasCode(error, CODES.lockTimeout)) throw error;
    throw blockedError(await findBlockers(pool, session, idsOf(tables)), wait);
  }
}

async function replaceRelations(publisher: PostgresPublisher, steps: readonly PublishStep[]): Promise<Arrival[]> {
  const { session } = publisher;
  const oldOnes = (wanted: (step: PublishStep) => boolean): Stored[] =>
    steps.filter(wanted).flatMap(({ old }) => old ?? []);
  const replaced = oldOnes(({ inPlace, locked }) => !inPlace || locked.length > 0);
  const renewed = oldOnes(({ change }) => change.kind !== "patch");
  const patched = oldOnes(({ change }) => change.kind === "patch" && Boolean(change.refreshesViews));
  // A plain view needs nothing after a patch, and so its readers need not wait.
  const onPatched = patched.length ? await findDependents(session, idsOf(patched)) : [];
  if (onPatched.some(({ kind }) => kind === "materialized view")) renewed.push(...patched);
  const dependents = await findDependents(session, idsOf(renewed));
  const alterable = dependents.filter(({ mayAlter, isWork, isPopulated }) => mayAlter && isPopulated && !isWork);
  // Readers lock a view before what it reads.
  const toLock = new Map([...alterable.toReversed(), ...replaced.toReversed()].map((stored) => [stored.id, stored]));

  return withLocks(publisher, [...toLock.values()], async () => {
    const remade = await swap(session, steps, dependents);
    const arrivals = [
      ...steps.flatMap(({ change, old }) => (change.kind === "drop" ? [] : [{ ...change, old }])),
      ...remade.map((old) => ({ relation: old, old, metadata: storedMetadata(old) })),
    ];
    await applyMetadata(session, arrivals);
    for (const view of alterable) if (view.kind === "materialized view") await refresh(session, view);
    return arrivals;
  });
}

async function refresh(session: PostgresSession, view: Stored): Promise<void> {
  await session
    .run("set local row_security = on", `refresh materialized view ${pgQuoted(view)}`)
    .catch(failedTo(`refresh the materialized view ${relationName(view)}`, "Nothing was published."));
}

function idsOf(relations: readonly Stored[]): string[] {
  return relations.map(({ id }) => id);
}
