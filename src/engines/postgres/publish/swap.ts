import { HeadwayError } from "../../../support/errors.ts";
import { doubleQuoted } from "../../../support/sql-quotes.ts";
import { type Relation, relationName } from "../../dialect.ts";
import { CODES, failedTo, hasCode } from "../explain-error.ts";
import { pgQuoted, workPrefix } from "../names.ts";
import type { PostgresSession } from "../session.ts";
import { lookUp, type Stored } from "./catalog.ts";
import { type Dependent, findDependents, readDefinitions } from "./dependents.ts";
import { type PublishStep, refuseIfAttached } from "./plan.ts";

const MISFIT_HINT = "Nothing was published. Change or drop that view, or keep the columns that it reads.";

/**
 * Puts the new relations in place of the old, once all are locked. A view is tied to the ids of what it reads, so the
 * views on a replaced relation are then defined again by name. Gives our other views that had to be made anew.
 */
export async function swap(
  session: PostgresSession,
  steps: readonly PublishStep[],
  dependents: Dependent[],
): Promise<Stored[]> {
  const views = dependents.filter(({ kind, mayAlter, isWork }) => kind === "view" && mayAlter && !isWork);
  const definitions = await readDefinitions(session, views);
  const retired: string[] = [];
  const retire = (old: Stored): string[] => {
    retired.push(old.id);
    return moveSql(old.kind, old, retiredName(session, old.id));
  };

  /** Keeps the view's id if its columns allow that, and says whether they did. */
  const redefine = async (view: Stored, select: string, mayRemake: boolean): Promise<boolean> => {
    await session.run("savepoint redefine");
    try {
      await session.query(viewSql(view, select, view.options));
      await session.run("release redefine");
      return true;
    } catch (error) {
      if (!mayRemake || !hasCode(error, CODES.viewColumnsDiffer)) throw error;
      refuseIfAttached(view);
      await session.run("rollback to redefine", "release redefine", ...retire(view));
      await session.query(viewSql(view, select, view.options));
      return false;
    }
  };

  const reshaped = steps.flatMap(({ old, reshaped }) => (old && reshaped ? [old.id] : []));
  const detached = dependents.filter(
    (view) => view.kind === "view" && view.mayAlter && view.reads.some((id) => reshaped.includes(id)),
  );
  await session.run(...detached.map(detachSql));

  for (const { change, old, inPlace, locked } of steps) {
    const failed = failedTo(`publish ${relationName(change.relation)}`);
    if (inPlace) await session.run(...locked).catch(failed);
    else if (change.kind === "view" && old?.kind === "view") await redefine(old, change.sql, true).catch(failed);
    else {
      const arrival = change.kind === "table" ? moveSql("table", change.staged, change.relation) : [];
      await session.run(...(old ? retire(old) : []), ...arrival).catch(failed);
      if (change.kind === "view") await session.query(viewSql(change.relation, change.sql)).catch(failed);
    }
    if (change.kind === "view") definitions.set(pgQuoted(change.relation), change.sql);
  }

  const changed = new Set(steps.map(({ change }) => pgQuoted(change.relation)));
  const remade: Stored[] = [];
  let stranded = detached.filter((view) => !view.isWork && !changed.has(pgQuoted(view)));
  do {
    for (const view of stranded) {
      const misfit = `keep the ${view.kind} ${relationName(view)}, which no longer fits`;
      const select = definitions.get(pgQuoted(view));
      if (!select) throw new HeadwayError({ message: `cannot ${misfit}`, hint: MISFIT_HINT });
      const ours = view.ours || changed.has(pgQuoted(view));
      const hint = ours ? "Nothing was published. Select that model too, so that it is rebuilt." : MISFIT_HINT;
      if (!(await redefine(view, select, ours).catch(failedTo(misfit, hint)))) remade.push(view);
    }
    const left = await findDependents(session, retired);
    stranded = left.filter(({ isWork, reads }) => !isWork && reads.some((id) => retired.includes(id)));
  } while (stranded.length);

  await refuseLateAttachments(session, steps, retired);
  return remade.filter((view) => !changed.has(pgQuoted(view)));
}

/** Something may have been tied to a table between the plan and the lock. */
async function refuseLateAttachments(
  session: PostgresSession,
  steps: readonly PublishStep[],
  retired: string[],
): Promise<void> {
  const now = await lookUp(
    session,
    retired.map((id) => retiredName(session, id)),
  );
  for (const { old } of steps) {
    if (old) refuseIfAttached({ ...old, attached: now.get(pgQuoted(retiredName(session, old.id)))?.attached ?? [] });
  }
}

function viewSql(view: Relation, select: string, options?: Stored["options"]): string {
  return `create or replace view ${pgQuoted(view)}${options ? ` with (${options.join(", ")})` : ""} as\n${select}\n`;
}

/** Makes a view read nothing for the moment, while it keeps its id and columns. */
function detachSql(view: Stored): string {
  return viewSql(view, `select ${view.columns.map(({ name, type }) => `null::${type} as ${doubleQuoted(name)}`)}`);
}

function retiredName({ environment }: PostgresSession, id: string): Relation {
  return { schema: workPrefix(environment), name: `_retired_${id}` };
}

function moveSql(kind: Stored["kind"], from: Relation, to: Relation): string[] {
  if (from.name === to.name) return [`alter ${kind} ${pgQuoted(from)} set schema ${doubleQuoted(to.schema)}`];
  // Either name may be taken in the other's schema, so it travels under a third.
  const passing = `_moving_${process.pid}`;
  return [
    `alter ${kind} ${pgQuoted(from)} rename to ${passing}`,
    `alter ${kind} ${doubleQuoted(from.schema)}.${passing} set schema ${doubleQuoted(to.schema)}`,
    `alter ${kind} ${doubleQuoted(to.schema)}.${passing} rename to ${doubleQuoted(to.name)}`,
  ];
}
