import { spawn } from "node:child_process";
import path from "node:path";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { pythonEnvironment } from "../../scripts/python-environment.ts";
import { ROOT } from "../support/project.ts";

export const binary = (bytes) => ({ base64: Buffer.from(bytes).toString("base64") });
export const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

/** A cluster for this test, with the topic `events`. See cluster.py. */
export async function startCluster({ size = 1, partitions = 1 } = {}) {
  const python = path.join(pythonEnvironment("kafka", path.join(ROOT, "scripts/requirements/kafka.txt")), "bin/python");
  const child = spawn(python, [path.join(import.meta.dirname, "cluster.py"), String(size)]);
  onTestFinished(() => child.kill("SIGKILL"));
  let log = "";
  child.stderr.on("data", (text) => {
    log += text;
  });
  const answers = createInterface(child.stdout)[Symbol.asyncIterator]();
  const call = async (...args) => {
    child.stdin.write(`${JSON.stringify(args)}\n`);
    const { value, done } = await answers.next();
    if (done) throw new Error(`The cluster stopped:\n${log}`);
    return JSON.parse(value);
  };
  const brokers = await call("brokers");
  await call("mock", "topic_create", "events", partitions, size);
  const produce = (messages, settings = {}, topic = "events") => call("produce", topic, messages, settings);
  return {
    brokers,
    call,
    produce,
    mock: (...args) => call("mock", ...args),
    /** Sends `{ n }` for each number, to the partitions in turn. */
    count: (from, to, settings) =>
      produce(
        range(from, to).map((n) => ({ value: JSON.stringify({ n }), partition: n % partitions })),
        settings,
      ),
    committed: (group = "tests") => call("committed", group, "events", partitions),
    collectors: (settings) => ({
      fleet: {
        type: "kafka",
        brokers,
        topics: ["events"],
        group: "tests",
        folder: "fleet",
        roll_every: "100ms",
        ...settings,
      },
    }),
  };
}
