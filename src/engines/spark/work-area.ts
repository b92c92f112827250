import { hashOf } from "../../support/hash.ts";
import { quoteRelation, type Relation, relationName } from "../dialect.ts";
import { type Engine, STATE_TABLE } from "../engine.ts";
import { sparkDialect } from "./dialect.ts";
import type { SparkPool } from "./pool.ts";
import { hasCondition } from "./sql-error.ts";
import { createSql, dropStored, newStorage, type Storage, shownSql } from "./storage.ts";

/** Work relations are global temporary views: every session sees them, and they cost the metastore nothing. */
export const WORK_SCHEMA = "global_temp";

/** An alias has a user's name, so a second view marks it as ours for whoever cleans up. */
const ALIAS_MARK = "headway_alias_";

/** The start of the statement that makes a work relation. */
export function createWork({ name }: Pick<Relation, "name">): string {
  return `create or replace global temporary view ${sparkDialect.identifier(name)}`;
}

/** The work relations of one run, and the stored tables behind them that no publish has taken. */
export class WorkArea {
  private readonly pool: SparkPool;
  private readonly storageByWork = new Map<string, Storage>();
  /** By the statement that fills a table: the work relation that will show it. */
  private readonly unfilled = new Map<string, { readonly work: Relation; readonly storage: Storage }>();
  private readonly unpublished = new Set<string>();
  private readonly aliases = new Map<string, Promise<Relation>>();

  private readonly prefix: string;
  /** An environment's aliases stand here. As temporary views, they would take names that production's run needs. */
  private readonly aliasSchema: string | undefined;

  constructor(pool: SparkPool) {
    this.pool = pool;
    const isProduction = pool.home === STATE_TABLE.schema;
    this.prefix = isProduction ? "headway_work_" : `headway_${hashOf(pool.home)}_`;
    this.aliasSchema = isProduction ? undefined : `${pool.home}__work`;
  }

  relation(of: Relation, role = ""): Relation {
    const readable = of.name.replace(/\W/g, "").slice(0, 70).toLowerCase();
    return { schema: WORK_SCHEMA, name: `${this.prefix}${readable}_${hashOf(of.schema, of.name, role)}` };
  }

  stageSql({ kind, work, select, metadata }: Parameters<Engine["stageSql"]>[0]): string[] {
    this.storageByWork.delete(work.name);
    if (kind === "view") return [`${createWork(work)} as\n${select}`];
    const sliceBy = metadata?.partitionBy?.length ? metadata.partitionBy : undefined;
    const storage = this.newStorage(work.name.slice(this.prefix.length).replace(/_[0-9a-f]+$/, ""), sliceBy);
    this.storageByWork.set(work.name, storage);
    const fill = createSql(storage, select);
    this.unfilled.set(fill, { work, storage });
    return [fill];
  }

  /** A table from `stageSql` gets its work relation here, since its columns are known only once it is filled. */
  async execute(statements: readonly string[]): Promise<void> {
    await this.pool.withSession(async (session) => {
      for (const statement of statements) {
        const staged = this.unfilled.get(statement);
        this.unfilled.delete(statement);
        await session.run(statement);
        if (staged) await session.run(`${createWork(staged.work)} as ${await shownSql(session, staged.storage)}`);
      }
    });
  }

  /** The table behind a work relation, if it has one. */
  storageOf(work: Relation): Storage | undefined {
    return this.storageByWork.get(work.name);
  }

  /** Fills a new table, which `clear` drops unless it is kept. */
  async store(hint: string, select: string, sliceBy?: readonly string[]): Promise<Storage> {
    const storage = this.newStorage(hint, sliceBy);
    await this.pool.run(createSql(storage, select));
    return storage;
  }

  keep({ table }: Storage): void {
    this.unpublished.delete(table);
  }

  alias(work: Relation, relation: Relation): Promise<Relation> {
    const key = `${work.name} ${relationName(relation)}`;
    const alias = this.aliases.get(key) ?? this.createAlias(work, relation.name);
    this.aliases.set(key, alias);
    return alias;
  }

  async clear(): Promise<void> {
    const views = (await this.pool.run(`show views in ${WORK_SCHEMA} like 'headway_*'`)).map(([, name]) => name ?? "");
    if (this.aliasSchema) await this.pool.run(`drop schema if exists ${this.aliasSchema} cascade`);
    const marks = views.filter((name) => !this.aliasSchema && name.startsWith(ALIAS_MARK));
    await this.dropViews(marks.map((name) => name.slice(ALIAS_MARK.length)));
    await this.dropViews([...marks, ...views.filter((name) => name.startsWith(this.prefix))]);
    await dropStored(this.pool, this.unpublished);
    this.unpublished.clear();
    this.storageByWork.clear();
    this.unfilled.clear();
    this.aliases.clear();
  }

  private newStorage(hint: string, sliceBy: readonly string[] | undefined): Storage {
    const storage = newStorage(this.pool, hint, sliceBy);
    this.unpublished.add(storage.table);
    return storage;
  }

  private async createAlias(work: Relation, name: string): Promise<Relation> {
    const select = `select * from ${quoteRelation(sparkDialect, work)}`;
    if (this.aliasSchema) {
      const alias = { schema: this.aliasSchema, name };
      if ([...this.aliases.keys()].some((key) => key.endsWith(`.${name}`))) return work;
      const storage = this.storageOf(work) ?? (await this.store(name, select));
      await this.pool.run(`create schema if not exists ${alias.schema}`);
      await this.pool.run(`create view ${quoteRelation(sparkDialect, alias)} as ${await shownSql(this.pool, storage)}`);
      return alias;
    }
    try {
      await this.pool.run(`create global temporary view ${sparkDialect.identifier(name)} as ${select}`);
    } catch (error) {
      // The name is another party's. The work relation still serves every model that aliases it.
      if (hasCondition(error, "TEMP_TABLE_OR_VIEW_ALREADY_EXISTS")) return work;
      throw error;
    }
    await this.pool.run(`${createWork({ name: ALIAS_MARK + name })} as select 1 as mark`);
    return { schema: WORK_SCHEMA, name };
  }

  private async dropViews(names: readonly string[]): Promise<void> {
    const quoted = names.map((name) => quoteRelation(sparkDialect, { schema: WORK_SCHEMA, name }));
    await Promise.all(quoted.map((view) => this.pool.run(`drop view if exists ${view}`)));
  }
}
