import type { EnvironmentName } from "../../project/environment.ts";
import { hashOf } from "../../support/hash.ts";
import { quoteRelation, type Relation } from "../dialect.ts";
import { homeSchema } from "../environment.ts";
import { MAX_NAME_BYTES, postgresDialect } from "./dialect.ts";

/**
 * Every schema whose name starts so holds only what a run may drop. Replaced relations wait in the schema of just this
 * name to be dropped, so that the publishing transaction stays short.
 */
export function workPrefix(environment: EnvironmentName | undefined): string {
  return environment ? `${homeSchema(environment)}__work` : "_headway_work";
}

export function pgQuoted(relation: Relation): string {
  return quoteRelation(postgresDialect, relation);
}

/** A condition on a column that holds a schema's name: it is a work schema of production or of any environment. */
export function isWorkSchema(column: string): string {
  return `(${column} ~ '^_headway(_|__.+__)work')`;
}

export function workSchema(schema: string, environment?: EnvironmentName): string {
  return `${workPrefix(environment)}_${hashOf(schema)}`;
}

/** Without a role it keeps the relation's name, so messages and qualified columns read as the user wrote them. */
export function postgresWorkRelation(
  { schema, name }: Relation,
  role?: string,
  environment?: EnvironmentName,
): Relation {
  return {
    schema: workSchema(schema, environment),
    name: role ? fitName(`${name}_${role}`, `_${hashOf(name, role)}`) : name,
  };
}

/** `stem` and `suffix`, with the stem cut at a whole character if they are too long together. */
export function fitName(stem: string, suffix: string): string {
  const characters = [...stem];
  while (Buffer.byteLength(characters.join("") + suffix) > MAX_NAME_BYTES) characters.pop();
  return characters.join("") + suffix;
}
