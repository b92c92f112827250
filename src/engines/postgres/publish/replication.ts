import { HeadwayError } from "../../../support/errors.ts";
import { doubleQuoted } from "../../../support/sql-quotes.ts";
import { relationName } from "../../dialect.ts";
import type { StoredIndex } from "../indexes.ts";
import { pgQuoted } from "../names.ts";
import type { PostgresSession } from "../session.ts";
import type { Stored } from "./catalog.ts";

// Logical replication carries changes of rows, and no DDL. So a table in a publication is only ever changed in place.

/** A subscriber stops at the first row of a table that it lacks, and it lacks every work table. */
export async function refuseToReplicateWork(session: PostgresSession): Promise<void> {
  const [found] = await session.objects<{ name: string }>(
    "select pubname as name from pg_publication where puballtables",
  );
  if (!found) return;
  throw new HeadwayError({
    message: `cannot build in ${session.label}: the publication ${found.name} is for all tables, so Headway's work tables would stop its subscribers`,
    hint: "Nothing was changed. Let the publication list tables or schemas (`for tables in schema marts`), or use another database.",
  });
}

interface InPlaceChange {
  readonly deletes: boolean;
  /** Clauses of `alter table`. */
  readonly alterations: readonly string[];
  readonly droppedIndexes: readonly StoredIndex[];
}

/** Throws if the subscribers of a table could not follow a change to it. */
export function refuseToBreakReplicas(old: Stored, { deletes, alterations, droppedIndexes }: InPlaceChange): void {
  if (!old.publications.length) return;
  const partial = old.publications.find(({ sendsAll }) => !sendsAll);
  if (partial && deletes) {
    const hint = `Run: alter publication ${doubleQuoted(partial.name)} set (publish = 'insert, update, delete, truncate')`;
    throw refusal(old, "which does not send both deletes and inserts", hint, partial.name);
  }
  if (alterations.length) {
    const clauses = alterations.map((clause) => clause.replace(/ using null$/, "")).join(", ");
    const hint = `Run this on each subscriber, then here: alter table ${pgQuoted(old)} ${clauses}`;
    throw refusal(old, "which cannot send a change of columns", hint);
  }
  if ((deletes && !old.replicaIdentity) || droppedIndexes.some(({ name }) => name === old.replicaIdentity)) {
    const hint = `Run: alter table ${pgQuoted(old)} replica identity full`;
    throw refusal(old, "and its subscribers would have no key to find its rows by", hint);
  }
}

/** Throws if a table that has to be dropped has replicas, which would keep its last rows for ever. */
export function refuseToStrandReplicas(old: Stored): void {
  if (!old.publications.length) return;
  throw refusal(old, "which cannot send that it is dropped", "Drop the table yourself, here and on each subscriber.");
}

function refusal(old: Stored, cause: string, hint: string, publication = old.publications[0]?.name): HeadwayError {
  return new HeadwayError({
    message: `${relationName(old)} is in the publication ${publication}, ${cause}`,
    hint: `Nothing was published. ${hint}`,
  });
}
