import { homeSchema } from "../engines/environment.ts";
import { withEngine, withReader } from "../engines/open.ts";
import { type EnvironmentName, namedEnvironment } from "../project/environment.ts";
import type { Settings } from "../project/load-settings.ts";
import { readEnvironmentState } from "../state/environment-state.ts";
import { unknownEnvironment } from "../state/published.ts";
import { builtEntry, readRecords, readState } from "../state/state.ts";
import { SqlError } from "../support/errors.ts";
import { droppable } from "./plan-environment.ts";

export interface EnvironmentSummary {
  readonly name: string;
  /** The ids of the nodes that it has tables for. Absent if this role may not read its state. */
  readonly nodes?: readonly string[];
  readonly schemas: readonly string[];
  /** When its newest table was built, as ISO time in UTC. */
  readonly builtAt?: string;
}

export function listEnvironments(
  { target }: Pick<Settings, "target">,
  signal?: AbortSignal,
): Promise<EnvironmentSummary[]> {
  return withReader(
    target,
    async (reader) => {
      const schemas = await reader.schemas();
      const summary = async (environment: EnvironmentName): Promise<EnvironmentSummary> => {
        const found = { name: environment.name, schemas: schemasOf(environment, schemas) };
        try {
          const name = (await reader.readState("meta", environment)).get("name") ?? found.name;
          const records = [...(await readRecords(reader, environment)).built.values()];
          const builtAt = records
            .map((record) => record.builtAt)
            .sort()
            .at(-1);
          return { ...found, name, nodes: [...new Set(records.map(({ id }) => id))].sort(), builtAt };
        } catch (error) {
          if (error instanceof SqlError) return found;
          throw error;
        }
      };
      const keys = schemas.flatMap((schema) => /^_headway__((?!.*__).+)$/.exec(schema)?.[1] ?? []);
      const all = await Promise.all(keys.map((key) => summary({ name: key, key })));
      return all.sort((a, b) => a.name.localeCompare(b.name));
    },
    signal,
  );
}

/** Drops an environment's tables, state and schemas. Gives the schemas that stay, since others have put something there. */
export async function dropEnvironment(
  { target }: Pick<Settings, "target">,
  name: string,
  signal?: AbortSignal,
): Promise<string[]> {
  // One whose first run failed has no name on record, and is listed by its key.
  const environment = await withReader(
    target,
    async (reader) => {
      const schemas = await reader.schemas();
      const found = [namedEnvironment(name), { name, key: name }].find(
        (each) => !each.key.includes("__") && schemas.includes(homeSchema(each)),
      );
      if (!found) throw unknownEnvironment(namedEnvironment(name), reader);
      return found;
    },
    signal,
  );
  return withEngine(
    { ...target, environment },
    async (engine) => {
      const own = await readEnvironmentState(engine, environment, await readState(engine));
      const records = [...own.built.values()];
      await engine.clearWork();
      await engine.publish(
        droppable(records, own).map((relation) => ({ kind: "drop", relation })),
        records.map(({ relation }) => builtEntry(relation, undefined)),
      );
      await engine.clearWork();
      const left: string[] = [];
      const dropSql = (schema: string): string => `drop schema ${engine.dialect.identifier(schema)}`;
      for (const schema of schemasOf(environment, await engine.schemas()))
        await engine
          .execute([dropSql(schema)])
          .catch((error) => (error instanceof SqlError ? left.push(schema) : Promise.reject(error)));
      await engine.execute([`${dropSql(homeSchema(environment))} cascade`]);
      return left;
    },
    signal,
  );
}

function schemasOf({ key }: EnvironmentName, schemas: readonly string[]): string[] {
  return schemas.filter((schema) => schema.endsWith(`__${key}`) && !schema.startsWith("_headway")).sort();
}
