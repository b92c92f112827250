// Runs the test cluster until Ctrl-C, for trying the `spark` target by hand.
import { startSparkCluster } from "./spark-cluster.ts";

const cluster = await startSparkCluster();
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => cluster.stop());
console.error(`Spark is up, with its logs in ${cluster.folder}. In another shell:`);
for (const [name, value] of Object.entries(cluster.env)) console.log(`export ${name}=${value}`);
