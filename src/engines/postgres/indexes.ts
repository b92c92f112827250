import { randomBytes } from "node:crypto";
import { doubleQuoted } from "../../support/sql-quotes.ts";
import type { Relation } from "../dialect.ts";
import type { Metadata } from "../engine.ts";
import { fitName, pgQuoted } from "./names.ts";

export interface Index {
  /** `lookup` is not declared: it lets a patch find the rows that it replaces. */
  readonly kind: "primary" | "unique" | "plain" | "lookup";
  readonly columns: readonly string[];
}

export interface StoredIndex extends Index {
  readonly name: string;
}

/** Matches the names of the indexes that Headway makes, and gives the kind. */
export const OWN_INDEX = "_hw_(primary|unique|plain|lookup)_[0-9a-f]{8}$";

export function declaredIndexes({ primaryKey, indexes = [], partitionBy }: Metadata = {}): Index[] {
  const declared: Index[] = indexes.map(({ columns, unique }) => ({ kind: unique ? "unique" : "plain", columns }));
  if (primaryKey?.length) declared.push({ kind: "primary", columns: primaryKey });
  if (partitionBy?.length && !covers(declared, partitionBy)) declared.push({ kind: "lookup", columns: partitionBy });
  return declared;
}

/** Whether one of the indexes starts with these columns, in any order. */
export function covers(indexes: readonly Index[], columns: readonly string[]): boolean {
  return indexes.some((index) => columns.every((name) => index.columns.slice(0, columns.length).includes(name)));
}

export function without<T extends Index>(indexes: readonly T[], others: readonly Index[]): T[] {
  const key = ({ kind, columns }: Index): string => JSON.stringify([kind, columns]);
  return indexes.filter((index) => !others.some((other) => key(other) === key(index)));
}

/** Keys are left for publishing, so that a `unique` test reports repeats first, with their rows. */
export function readySql(work: Relation, metadata?: Metadata): string[] {
  const plain = declaredIndexes(metadata).filter(({ kind }) => kind === "plain" || kind === "lookup");
  return [...plain.map((index) => createIndexSql(work, index)), `analyze ${pgQuoted(work)}`];
}

export function createIndexSql(table: Relation, { kind, columns }: Index): string {
  // The name travels with the table from schema to schema, so it must be free in all of them.
  const name = doubleQuoted(fitName(table.name, `_hw_${kind}_${randomBytes(4).toString("hex")}`));
  const list = columns.map(doubleQuoted).join(", ");
  if (kind === "primary") return `alter table ${pgQuoted(table)} add constraint ${name} primary key (${list})`;
  return `create ${kind === "unique" ? "unique " : ""}index ${name} on ${pgQuoted(table)} (${list})`;
}

export function dropIndexSql(table: Relation, { kind, name, columns }: StoredIndex): string {
  if (kind !== "primary") return `drop index ${pgQuoted({ schema: table.schema, name })}`;
  const nullable = columns.map((column) => `alter ${doubleQuoted(column)} drop not null`);
  return `alter table ${pgQuoted(table)} drop constraint ${doubleQuoted(name)}, ${nullable.join(", ")}`;
}
