import { setTimeout } from "node:timers/promises";
import type { Broker } from "../../tests/support/broker.ts";
import type { Finding } from "../support/measure.ts";
import { publishFleet } from "./publish-fleet.ts";

const GOAL_SECONDS = 15;

export interface Watching {
  /** How long to send, how often to count, and how long to wait for the last events. */
  readonly seconds: number;
  readonly countEvery: number;
  readonly waitAfter: number;
  /** How many of the events show by now. */
  count(): Promise<number>;
}

/** Sends 1,500 messages a second, and times each event until it shows in the marts. */
export async function timeEvents(broker: Broker, watching: Watching): Promise<Omit<Finding, "work">> {
  const { seconds, countEvery, waitAfter, count } = watching;
  const [distinct, waits]: [number[], number[]] = [[], []];
  let visible = 0;
  const publishing = publishFleet(broker, 1500, seconds, distinct);
  const end = Date.now() + seconds * 1000;
  while (Date.now() < end + 1000 || (visible < distinct.length && Date.now() < end + waitAfter * 1000)) {
    await setTimeout(countEvery * 1000);
    visible = await count();
    // Files land and load in order, so the first `visible` events are the ones that show.
    for (const due of distinct.slice(waits.length, visible)) waits.push((Date.now() - due) / 1000);
  }
  await publishing;

  waits.sort((a, b) => a - b);
  const [median = Number.NaN, longest = Number.NaN] = [waits[waits.length >> 1], waits.at(-1)];
  return {
    measured: `${visible} of ${distinct.length} events in the marts, after ${median.toFixed(1)} s at the median and ${longest.toFixed(1)} s at most`,
    goal: `each within ${GOAL_SECONDS} s`,
    met: visible === distinct.length && longest <= GOAL_SECONDS,
  };
}
