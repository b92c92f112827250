import type { EnvironmentName } from "../project/environment.ts";
import type { Relation } from "./dialect.ts";
import { type Change, type Engine, STATE_TABLE } from "./engine.ts";

/** Where an environment keeps its form of a relation: `marts.stops` is `marts__dev.stops`. */
export function inEnvironment(relation: Relation, environment: EnvironmentName | undefined): Relation {
  return environment ? { schema: `${relation.schema}__${environment.key}`, name: relation.name } : relation;
}

/** The schema with the state of production or of an environment, and with all else that an engine keeps for it. */
export function homeSchema(environment: EnvironmentName | undefined): string {
  return inEnvironment(STATE_TABLE, environment).schema;
}

/**
 * Takes the names of production's relations, and stages and publishes under the environment's. It publishes only whole
 * tables: a view would tie the environment to production's tables, which could then no longer change freely.
 */
export function confined(engine: Engine, environment: EnvironmentName): Engine {
  const own = (relation: Relation): Relation => inEnvironment(relation, environment);
  const diverted = (change: Change): Change => {
    const relation = own(change.relation);
    if (change.kind === "drop") return { ...change, relation };
    if (change.kind !== "table") throw new Error(`an environment cannot publish a ${change.kind}`);
    return { ...change, relation, metadata: { ...change.metadata, grants: undefined } };
  };
  return {
    ...engine,
    workRelation: (relation, role) => engine.workRelation(own(relation), role),
    prepare: (schemas, run) =>
      engine.prepare(
        schemas.map((schema) => own({ schema, name: "" }).schema),
        run,
      ),
    publish: (changes, state) => engine.publish(changes.map(diverted), state),
  };
}
