import { startSparkCluster } from "../../scripts/spark-cluster.ts";

/** The throwaway server of runner.test.ts. Its statements are many and tiny, so workers would only add time. */
export default async function setup(project) {
  const { env, stop } = await startSparkCluster({ workers: 0, simplePlans: true });
  project.provide("spark", { env });
  return stop;
}
