import type { Minute } from "./berlin-clock.ts";

/** An arrival or departure that passengers can use. */
export interface Halt {
  readonly station: number;
  readonly at: Minute;
}

/** A vehicle's departures and arrivals in running order, which a passenger can sit through. */
export type Ride<T extends Halt> = readonly { readonly arrival?: T; readonly departure?: T }[];

export interface Leg<T extends Halt> {
  readonly departure: T;
  readonly arrival: T;
}

export interface Wish {
  readonly from: number;
  readonly to: number;
  readonly at: Minute;
  /** Minutes needed to change. The first boarding needs none. */
  readonly minTransfer: number;
}

/**
 * The journey that arrives first and, among those, has the fewest legs; undefined if there is none.
 *
 * The connections are scanned once for each leg, boarding only where the scans before have arrived. So they need no
 * sorting by time, and hops of zero minutes, which a timetable in whole minutes has, need no special care.
 */
export function earliestArrival<T extends Halt>(rides: readonly Ride<T>[], wish: Wish): Leg<T>[] | undefined {
  const arrivalOf = (legs: readonly Leg<T>[] | undefined): Minute =>
    legs === undefined ? Number.POSITIVE_INFINITY : (legs.at(-1)?.arrival.at ?? wish.at);
  const best = new Map<number, Leg<T>[]>([[wish.from, []]]);

  for (let improved = true; improved; ) {
    improved = false;
    const reached = new Map(best);
    for (const ride of rides) {
      let aboard: { readonly before: Leg<T>[]; readonly departure: T } | undefined;
      for (const { arrival, departure } of ride) {
        if (aboard && arrival && arrival.at < arrivalOf(best.get(arrival.station))) {
          best.set(arrival.station, [...aboard.before, { departure: aboard.departure, arrival }]);
          improved = true;
        }
        const before = departure && reached.get(departure.station);
        if (!departure || !before || arrivalOf(before) + (before.length ? wish.minTransfer : 0) > departure.at)
          continue;
        // Boarding later is as good, and spares riding out to meet the train.
        if (!aboard || before.length <= aboard.before.length) aboard = { before, departure };
      }
    }
  }
  return best.get(wish.to);
}
