import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";

/** Suites that need more than Node. Each is a folder of tests/ and an `npm run test:<name>` script. */
const SEPARATE = [
  "airflow",
  "browser",
  "install",
  "kafka",
  "lake",
  "monitoring",
  "pgbouncer",
  "spark",
  "superset",
  "upgrade",
];
const SERVERS: Record<string, string> = {
  pgbouncer: "tests/support/postgres-server.ts",
  spark: "tests/spark/cluster.ts",
  upgrade: "tests/support/postgres-server.ts",
};
const MINUTE = 60_000;
/** Tests that make many runs: with random edits, with files in random order, or killed at random moments. */
const STRESS = [
  "tests/{runner,warehouse}/{faults,*-property,*-load-order,berlin-incremental,publish-changes}.test.ts",
  "tests/warehouse/compact.test.ts",
];
const WITH_NODE_ALONE = {
  globalSetup: "tests/support/postgres-server.ts",
  testTimeout: 3 * MINUTE,
  hookTimeout: 3 * MINUTE,
};

export default defineConfig({
  test: {
    globalSetup: "tests/support/build.ts",
    // Tests mostly wait for the processes that they start, so more files run at once than there are cores.
    maxWorkers: availableParallelism() + 1,
    projects: [
      {
        test: {
          ...WITH_NODE_ALONE,
          name: "default",
          include: ["tests/{runner,warehouse}/**/*.test.ts"],
          exclude: STRESS,
        },
      },
      { test: { ...WITH_NODE_ALONE, name: "stress", include: STRESS } },
      ...SEPARATE.map((name) => ({
        test: {
          name,
          include: [`tests/${name}/**/*.test.ts`],
          globalSetup: SERVERS[name] ?? [],
          // Each of Spark's files has a server of its own.
          fileParallelism: name === "spark",
          testTimeout: 25 * MINUTE,
          hookTimeout: 45 * MINUTE,
        },
      })),
    ],
  },
});
