import { setTimeout } from "node:timers/promises";
import { fleetMessages } from "../../scripts/sample/helsinki-fleet.ts";
import type { Broker } from "../../tests/support/broker.ts";

/**
 * Publishes synthetic fleet traffic at an even rate, and gives the time at which each message was due. Lags count
 * from then, so a publisher that is held up hides none. `distinct` grows by the times of those that are no repeat.
 */
export async function publishFleet(
  broker: Broker,
  rate: number,
  seconds: number,
  distinct: number[],
  { qos = 0, eachSecond }: { readonly qos?: 0 | 1; eachSecond?(second: number): Promise<void> } = {},
): Promise<number[]> {
  const start = new Date();
  const times: number[] = [];
  let previous: string | undefined;
  for (const { topic, payload } of fleetMessages({ start, vehicles: rate, seconds })) {
    if (times.length === rate * seconds) break;
    const due = start.getTime() + (1000 * times.length) / rate;
    if (due > Date.now()) await setTimeout(due - Date.now());
    if (times.length % rate === 0) await eachSecond?.(times.length / rate);
    // HSL sends with QoS 0, where no acknowledgement can slow the sender down.
    await broker.publish(topic, payload, qos);
    times.push(due);
    if (payload !== previous) distinct.push(due);
    previous = payload;
  }
  return times;
}
