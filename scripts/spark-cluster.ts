import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdirSync, mkdtempSync, openSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pythonEnvironment } from "./python-environment.ts";
import { freePort } from "./start-postgres.ts";

export interface SparkCluster {
  /** The variables that point the `spark` target at it. */
  readonly env: Readonly<Record<string, string>>;
  /** Holds the logs, the tables and each worker's own folder. */
  readonly folder: string;
  stop(): Promise<void>;
}

const HOST = "127.0.0.1";
const START_LIMIT_MS = 5 * 60_000;

/** Small data on few cores: the optimizing compiler and parallel collectors cost more than they win. */
const JVM = [
  "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m -Xss4m",
  "-XX:+UnlockDiagnosticVMOptions -XX:-BytecodeVerificationRemote",
].join(" ");

/** With so few rows, the time goes into planning, generating code and starting tasks. */
const SMALL_DATA = {
  "spark.ui.enabled": false,
  "spark.log.level": "WARN",
  "spark.driver.memory": "2g",
  "spark.driver.extraJavaOptions": `${JVM} -Xms2g`,
  "spark.executor.memory": "1g",
  "spark.executor.extraJavaOptions": `${JVM} -Xms1g`,
  "spark.locality.wait": 0,
  "spark.buffer.pageSize": "1m",
  "spark.broadcast.compress": false,
  "spark.shuffle.compress": false,
  "spark.sql.shuffle.partitions": 2,
  "spark.sql.codegen.wholeStage": false,
  "spark.sql.codegen.cache.maxEntries": 2000,
  "spark.sql.artifact.isolation.enabled": false,
  // Setting ICU up takes each JVM several seconds.
  "spark.sql.icu.caseMappings.enabled": false,
  "spark.sql.sources.parallelPartitionDiscovery.threshold": 10_000,
  "spark.sql.ui.explainMode": "simple",
  "spark.sql.ui.retainedExecutions": 10,
  "spark.hadoop.mapreduce.fileoutputcommitter.algorithm.version": 2,
  "spark.hadoop.mapreduce.fileoutputcommitter.marksuccessfuljobs": false,
  "spark.hadoop.javax.jdo.option.ConnectionURL": "jdbc:derby:memory:metastore;create=true",
};

const SIMPLE_PLANS = {
  "spark.default.parallelism": 1,
  "spark.sql.shuffle.partitions": 1,
  "spark.sql.adaptive.enabled": false,
  "spark.sql.constraintPropagation.enabled": false,
};

/** Each new thread, and each change of user, sets up the metastore anew. That costs more than a small statement. */
const THRIFT = {
  "thrift.bind.host": HOST,
  "thrift.min.worker.threads": 8,
  "enable.doAs": false,
  "async.exec.threads": 8,
  "async.exec.keepalive.time": "1d",
};

export interface SparkOptions {
  /** The name of a file in `requirements/`, which fixes Spark's version. */
  readonly release?: "spark" | "spark-3.5";
  /** With none, the Thrift server runs the tasks itself. */
  readonly workers?: number;
  /** Saves time, by leaving out optimizations that a real cluster makes. */
  readonly simplePlans?: boolean;
}

/** Starts a Thrift server on loopback, with a master and workers, and an empty catalog that ends with them. */
export async function startSparkCluster(options: SparkOptions = {}): Promise<SparkCluster> {
  const { release = "spark", workers = 2, simplePlans = false } = options;
  const python = pythonEnvironment(release, path.join(import.meta.dirname, `requirements/${release}.txt`));
  const home = path.join(python, "lib", readdirSync(path.join(python, "lib"))[0] ?? "", "site-packages/pyspark");
  const folder = mkdtempSync(path.join(tmpdir(), "headway-spark-"));
  const env = {
    ...process.env,
    SPARK_HOME: home,
    SPARK_LOCAL_IP: HOST,
    SPARK_DAEMON_JAVA_OPTS: `${JVM} -Dspark.master.rest.enabled=false`,
  };
  const children = new Map<string, ChildProcess>();

  const launch = (name: string, program: string, args: readonly string[]): void => {
    const log = openSync(path.join(folder, `${name}.log`), "w");
    children.set(name, spawn(path.join(home, "bin", program), args, { cwd: folder, env, stdio: ["ignore", log, log] }));
    closeSync(log);
  };
  const listening = async (port: number): Promise<void> => {
    const deadline = Date.now() + START_LIMIT_MS;
    while (!(await accepts(port))) {
      const [failed] = [...children].find(([, child]) => !isRunning(child)) ?? [];
      if (failed) throw new Error(`Spark's ${failed} ended:\n${readFileSync(path.join(folder, `${failed}.log`))}`);
      if (Date.now() > deadline) throw new Error(`Spark did not open port ${port} in time`);
      await sleep(250);
    }
  };
  const stop = async (): Promise<void> => {
    for (const child of [...children.values()].reverse()) {
      if (isRunning(child) && child.kill()) await once(child, "exit");
    }
    rmSync(folder, { recursive: true, force: true });
  };

  const startMaster = async (): Promise<string> => {
    const port = await freePort();
    const master = `spark://${HOST}:${port}`;
    const loopback = ["--host", HOST, "--webui-port", "0"];
    launch("master", "spark-class", ["org.apache.spark.deploy.master.Master", ...loopback, "--port", `${port}`]);
    await listening(port);
    for (let i = 1; i <= workers; i++) {
      const name = `worker-${i}`;
      mkdirSync(path.join(folder, name));
      const resources = ["--cores", "1", "--memory", "1g", "--work-dir", path.join(folder, name)];
      launch(name, "spark-class", ["org.apache.spark.deploy.worker.Worker", ...loopback, ...resources, master]);
    }
    return master;
  };

  try {
    const master = workers ? await startMaster() : "local[2]";
    const port = await freePort();
    launch("thrift-server", "spark-submit", [
      ...["--master", master, "--class", "org.apache.spark.sql.hive.thriftserver.HiveThriftServer2"],
      ...Object.entries({ ...SMALL_DATA, ...(simplePlans && SIMPLE_PLANS) }).flatMap(([name, value]) => [
        "--conf",
        `${name}=${value}`,
      ]),
      "spark-internal",
      ...Object.entries({ ...THRIFT, "thrift.port": port }).flatMap(([name, value]) => [
        "--hiveconf",
        `hive.server2.${name}=${value}`,
      ]),
    ]);
    await listening(port);
    const staging = path.join(folder, "staging");
    return {
      env: { HEADWAY_SPARK_HOST: HOST, HEADWAY_SPARK_PORT: `${port}`, HEADWAY_SPARK_STAGING: staging },
      folder,
      stop,
    };
  } catch (error) {
    await stop();
    throw error;
  }
}

function isRunning(child: ChildProcess): boolean {
  return child.exitCode === null && child.signalCode === null;
}

async function accepts(port: number): Promise<boolean> {
  const socket = connect(port, HOST);
  try {
    await once(socket, "connect");
    return true;
  } catch {
    return false;
  } finally {
    socket.destroy();
  }
}
