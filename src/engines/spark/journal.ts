// Spark has no transaction over several tables. So a publish first writes the next state, with the names to switch, and
// points the view `_headway.journal` at it. From then on any run can finish the publish: each switch may be repeated.

import { SqlError } from "../../support/errors.ts";
import { quoteRelation, type Relation, relationName } from "../dialect.ts";
import { STATE_TABLE } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import { hasCondition } from "./sql-error.ts";
import { type Definition, definitionOf, type StateByScope } from "./state.ts";
import { ownRelation } from "./storage.ts";

export const JOURNAL_VIEW = "journal";
/** Where the state lists the relations that its publish switches, in order. */
export const SWITCHES = { scope: "spark.journal", key: "switches" };

/** Why an old definition cannot come back however often it is tried: what it read is gone, or its name is taken. */
const BEYOND_REPAIR = [
  "TABLE_OR_VIEW_NOT_FOUND",
  "UNRESOLVED_",
  "PATH_NOT_FOUND",
  "EXPECT_VIEW_NOT_TABLE",
  "WRONG_COMMAND_FOR_OBJECT_TYPE",
];

/**
 * Makes the journal's switches, the state last, and drops the journal. If Spark refuses one, it puts all back and gives
 * the refusal. If it throws, the journal stays for the next run.
 */
export async function applyJournal(
  pool: SparkPool,
  before: StateByScope,
  after: StateByScope,
): Promise<SqlError | undefined> {
  const relations: Relation[] = JSON.parse(after.get(SWITCHES.scope)?.get(SWITCHES.key) ?? "[]");
  relations.push({ ...STATE_TABLE, schema: pool.home });
  let refusal: SqlError | undefined;
  for (const relation of relations) {
    try {
      await switchTo(pool, relation, before, after);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      refusal = new SqlError(`cannot publish ${relationName(relation)}: ${error.message}`, undefined, { cause: error });
      await putBack(pool, relations, before, after);
      break;
    }
  }
  await pool.run(`drop view if exists ${ownRelation(JOURNAL_VIEW, pool.home)}`);
  return refusal;
}

async function putBack(
  pool: SparkPool,
  relations: readonly Relation[],
  before: StateByScope,
  after: StateByScope,
): Promise<void> {
  const failed: Relation[] = [];
  for (const relation of relations) {
    await switchTo(pool, relation, after, before).catch((error) => {
      if (!hasCondition(error, ...BEYOND_REPAIR)) throw error;
      failed.push(relation);
    });
  }
  // A view may only have lacked a parent that has come back since.
  if (failed.length > 0 && failed.length < relations.length) await putBack(pool, failed, before, after);
}

async function switchTo(pool: SparkPool, relation: Relation, from: StateByScope, to: StateByScope): Promise<void> {
  const view = quoteRelation(sparkDialect, relation);
  const old = definitionOf(from, relationName(relation));
  const next = definitionOf(to, relationName(relation));
  if (!next) {
    await pool.run(`drop view if exists ${view}`);
  } else if (!old || !(await alterView(pool, view, old, next))) {
    const comment = next.comment ? ` comment ${sparkDialect.literal(next.comment)}` : "";
    await pool.run(`create or replace view ${view}${comment} as\n${next.select}`);
  }
}

/** Unlike `create or replace`, which drops the view first, this is one step in the metastore. False if there is no view. */
async function alterView(pool: SparkPool, view: string, old: Definition, next: Definition): Promise<boolean> {
  try {
    await pool.run(`alter view ${view} as\n${next.select}`);
  } catch (error) {
    if (hasCondition(error, "TABLE_OR_VIEW_NOT_FOUND")) return false;
    throw error;
  }
  if (old.comment !== next.comment) {
    await pool.run(`alter view ${view} set tblproperties ('comment' = ${sparkDialect.literal(next.comment ?? "")})`);
  }
  return true;
}
