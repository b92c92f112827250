import type { EnvironmentName } from "./environment.ts";

interface TargetBase {
  readonly name: string;
  /** Statements that may run at once. */
  readonly threads: number;
  /** Seconds to wait for another run to leave the warehouse. */
  readonly lock_wait: number;
  /** For the whole process, whose embedded DuckDB reads files for every target. */
  readonly memory_limit?: string;
  /** With it, a connection reads production and writes only the environment. */
  readonly environment?: EnvironmentName;
}

export interface DuckdbTarget extends TargetBase {
  readonly type: "duckdb";
  /** Absolute. */
  readonly path: string;
}

/** What is not set here comes from the `PG*` variables, as in psql. */
export interface PostgresTarget extends TargetBase {
  readonly type: "postgres";
  readonly url?: string;
  readonly host?: string;
  readonly port?: number;
  readonly user?: string;
  readonly password?: string;
  readonly database?: string;
  readonly sslmode?: string;
  readonly sslrootcert?: string;
  readonly sslcert?: string;
  readonly sslkey?: string;
  /** Seconds for which publishing retries while readers hold locks. */
  readonly publish_wait: number;
}

export interface SparkTarget extends TargetBase {
  readonly type: "spark";
  readonly host: string;
  readonly port: number;
  readonly user?: string;
  readonly password?: string;
  /** A folder (absolute) or s3:// prefix that both Headway and Spark can reach. */
  readonly staging: string;
  /** The same place as Spark names it, where that differs. */
  readonly staging_on_spark?: string;
}

export type Target = DuckdbTarget | PostgresTarget | SparkTarget;
export type EngineType = Target["type"];
