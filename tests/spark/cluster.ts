import { startSparkCluster } from "../../scripts/spark-cluster.ts";

/** One throwaway cluster for the whole run. Its files take turns, since it has one catalog. */
export default async function setup(project) {
  const { env, stop } = await startSparkCluster();
  project.provide("spark", { env });
  return stop;
}
