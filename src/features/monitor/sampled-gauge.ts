import { Gauge, type Registry } from "prom-client";

export interface Sample {
  readonly labels: Readonly<Record<string, string>>;
  /** For an age: the time that it counts from, in milliseconds. */
  readonly value: number;
}

export interface GaugeSpec {
  readonly name: string;
  readonly help: string;
  readonly labelNames: readonly string[];
  /** It keeps growing between runs, so data that stops coming is seen to go stale. */
  readonly isAge: boolean;
}

/** Registers a gauge, and gives the function that replaces all its samples. */
export function sampledGauge(registry: Registry, { isAge, ...spec }: GaugeSpec): (samples: readonly Sample[]) => void {
  let current: readonly Sample[] = [];
  new Gauge({
    ...spec,
    registers: [registry],
    collect(): void {
      this.reset();
      // Without labels, a reset leaves a 0, which would pass for a measurement.
      this.remove({});
      for (const { labels, value } of current) this.set(labels, isAge ? (Date.now() - value) / 1000 : value);
    },
  });
  return (samples) => {
    current = samples;
  };
}
