import path from "node:path";
import type { Target } from "../project/target.ts";
import { type Relation, relationName } from "./dialect.ts";
import { resolveSettings } from "./postgres/connect/settings.ts";

/** A relation as OpenLineage names it, so that other tools' events meet ours at the same dataset. Holds no secret. */
export function datasetName(target: Target, relation: Relation): { namespace: string; name: string } {
  const name = relationName(relation);
  switch (target.type) {
    case "duckdb":
      return { namespace: `duckdb://${target.path}`, name: `${path.parse(target.path).name}.${name}` };
    case "spark":
      return { namespace: `spark://${target.host}:${target.port}`, name };
    case "postgres": {
      const { servers, dbname } = resolveSettings(target);
      return { namespace: `postgres://${servers[0]?.host}:${servers[0]?.port}`, name: `${dbname}.${name}` };
    }
  }
}
