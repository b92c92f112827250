import { hashOf } from "../../support/hash.ts";
import { quoteRelation, type Relation } from "../dialect.ts";
import { MAX_NAME_BYTES, postgresDialect } from "./dialect.ts";

/** Every schema whose name starts so holds only what a run may drop. */
const WORK_PREFIX = "_headway_work";

/** Replaced relations wait here to be dropped, so that the publishing transaction stays short. */
export const RETIRED_SCHEMA: string = WORK_PREFIX;

export function pgQuoted(relation: Relation): string {
  return quoteRelation(postgresDialect, relation);
}

/** A condition on a column that holds a schema's name. */
export function isWorkSchema(column: string): string {
  return `starts_with(${column}, '${WORK_PREFIX}')`;
}

export function workSchema(schema: string): string {
  return `${WORK_PREFIX}_${hashOf(schema)}`;
}

/** Without a role it keeps the relation's name, so messages and qualified columns read as the user wrote them. */
export function postgresWorkRelation({ schema, name }: Relation, role?: string): Relation {
  return { schema: workSchema(schema), name: role ? fitName(`${name}_${role}`, `_${hashOf(name, role)}`) : name };
}

/** `stem` and `suffix`, with the stem cut at a whole character if they are too long together. */
export function fitName(stem: string, suffix: string): string {
  const characters = [...stem];
  while (Buffer.byteLength(characters.join("") + suffix) > MAX_NAME_BYTES) characters.pop();
  return characters.join("") + suffix;
}
