import { inject } from "vitest";
import { SparkPool } from "../../src/engines/spark/pool.ts";

export const cluster = inject("spark");

/** The cluster as a resolved target, for tests that open the engine themselves. */
export const sparkTarget = {
  name: "spark",
  type: "spark",
  host: cluster.env.HEADWAY_SPARK_HOST,
  port: Number(cluster.env.HEADWAY_SPARK_PORT),
  staging: cluster.env.HEADWAY_SPARK_STAGING,
  threads: 3,
  lock_wait: 0,
};

/** Lends a connection that can write, as another party's would. `use` gets a function that runs a statement. */
export async function asOtherParty(use) {
  const pool = new SparkPool(sparkTarget);
  try {
    return await use((sql) => pool.run(sql));
  } finally {
    await pool.close();
  }
}

async function emptyCatalog(run) {
  for (const [schema] of await run("show schemas")) {
    if (schema !== "default") await run(`drop schema \`${schema}\` cascade`);
  }
}

/** An entry for `ENGINES`. There is one catalog, so each call of `target()` ends the database that the last one gave. */
export const engine = {
  name: "spark",
  async target() {
    await asOtherParty(emptyCatalog);
    return { name: "spark", env: cluster.env };
  },
  /** Runs statements as a user would, by hand. */
  byHand: (sql) =>
    asOtherParty(async (run) => {
      for (const statement of ["create schema if not exists main", "use main", ...sql.split(";")]) await run(statement);
    }),
};
