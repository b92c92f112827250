import { expect, onTestFinished } from "vitest";
import { eventually } from "./collecting.ts";

/** Starts `headway serve` on a free port, until the end of the test. */
export async function startServe(project, ...args) {
  const command = project.start("serve", "--port", "0", ...args);
  onTestFinished(() => {
    command.child.kill("SIGKILL");
    return command.done;
  });
  const address = () => /http:\/\/127\.0\.0\.1:\d+(?=\/metrics)/.exec(command.output())?.[0];
  await eventually(() => expect(address() ?? command.child.exitCode).not.toBeNull());
  if (!address()) throw new Error(`headway serve did not start:\n${(await command.done).output}`);

  const get = (route) => fetch(address() + route);
  const text = async () => (await get("/metrics")).text();
  /** The samples by series, without `headway_`, as in `{ 'runs_total{outcome="ok"}': 1 }`. */
  const metrics = async () => {
    const samples = (await text()).matchAll(/^headway_(.*) (\S+)$/gm);
    return Object.fromEntries([...samples].map(([, series, value]) => [series, Number(value)]));
  };
  /** Waits until the metrics include `expected`. */
  const until = (expected) => eventually(async () => expect(await metrics(), command.output()).toMatchObject(expected));
  const stop = () => {
    command.child.kill("SIGTERM");
    return command.done;
  };
  return { ...command, get, text, metrics, until, stop };
}
