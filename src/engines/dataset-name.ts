import path from "node:path";
import type { PostgresTarget, Target } from "../project/target.ts";
import { type Relation, relationName } from "./dialect.ts";

/** A relation as OpenLineage names it, so that other tools' events meet ours at the same dataset. Holds no secret. */
export function datasetName(target: Target, relation: Relation): { namespace: string; name: string } {
  const name = relationName(relation);
  switch (target.type) {
    case "duckdb":
      return { namespace: `duckdb://${target.path}`, name: `${path.parse(target.path).name}.${name}` };
    case "spark":
      return { namespace: `spark://${target.host}:${target.port}`, name };
    case "postgres": {
      const { host, port, database } = postgresAddress(target);
      return { namespace: `postgres://${host}:${port}`, name: `${database}.${name}` };
    }
  }
}

function postgresAddress(target: PostgresTarget): { host: string; port: string | number; database: string } {
  const url = target.url && URL.canParse(target.url) ? new URL(target.url) : undefined;
  const { PGHOST, PGPORT, PGDATABASE, PGUSER, USER } = process.env;
  const user = target.user || url?.username || PGUSER || USER || "postgres";
  return {
    host: target.host || url?.hostname || PGHOST || "localhost",
    port: target.port || url?.port || PGPORT || 5432,
    database: target.database || url?.pathname.slice(1) || PGDATABASE || user,
  };
}
