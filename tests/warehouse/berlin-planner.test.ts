import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { instantsAlong, localTime, parseLocalTime } from "../../src/transit/berlin-clock.ts";
import { earliestArrival } from "../../src/transit/earliest-arrival.ts";
import { fewestHops } from "../../src/transit/fewest-hops.ts";
import { ridesOf } from "../../src/transit/rides-of.ts";

const SEEDED = { seed: 20251014, numRuns: 1500 };
const station = fc.integer({ min: 0, max: 5 });
const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const least = (pairs) => pairs.toSorted((a, b) => a[0] - b[0] || a[1] - b[1])[0];

describe("against a search of every possibility", () => {
  test("the path has the fewest hops, and among those the fewest metres", () => {
    const edge = fc.record({ from: station, to: station, metres: fc.nat(9) });
    const lengths = new Set();
    const property = fc.property(
      fc.array(edge, { maxLength: 14, size: "max" }),
      station,
      station,
      (edges, from, to) => {
        const walk = (path, visited) =>
          visited.at(-1) === to
            ? [path]
            : edges
                .filter((next) => next.from === visited.at(-1) && !visited.includes(next.to))
                .flatMap((next) => walk([...path, next], [...visited, next.to]));
        const cost = (path) => [path.length, sum(path.map(({ metres }) => metres))];
        const paths = walk([], [from]);

        const found = fewestHops(edges, from, to);
        expect(found && cost(found)).toEqual(least(paths.map(cost)));
        if (found) expect(paths).toContainEqual(found);
        lengths.add(found?.length);
      },
    );
    fc.assert(property, SEEDED);
    expect([...lengths]).toEqual(expect.arrayContaining([undefined, 0, 1, 2, 3]));
  });

  test("the journey arrives first, with the fewest legs, and can be made", () => {
    // Small numbers, so that ties, hops of no minutes and trains that call twice at a station are common.
    const often = fc.nat(7).map((number) => number > 0);
    const call = fc.record({ station, run: fc.nat(2), wait: fc.nat(1), alight: often, board: often });
    const ride = fc.tuple(fc.nat(14), fc.array(call, { minLength: 2, maxLength: 4 })).map(([start, calls]) => {
      let at = start;
      return calls.map(({ station, run, wait, alight, board }) => {
        at += run + wait;
        return {
          arrival: alight ? { station, at: at - wait } : undefined,
          departure: board ? { station, at } : undefined,
        };
      });
    });
    const wish = fc.record({ from: station, to: station, at: fc.nat(5), minTransfer: fc.nat(3) });
    const lengths = new Set();
    const property = fc.property(fc.array(ride, { maxLength: 10, size: "max" }), wish, (rides, wish) => {
      const legs = rides.flatMap((calls) =>
        calls.flatMap(({ departure }, index) =>
          calls.slice(index + 1).flatMap(({ arrival }) => (departure && arrival ? [{ departure, arrival }] : [])),
        ),
      );
      const travel = (journey, visited, ready) =>
        visited.at(-1) === wish.to
          ? [journey]
          : legs
              .filter(({ departure }) => departure.station === visited.at(-1) && departure.at >= ready)
              .filter(({ arrival }) => !visited.includes(arrival.station))
              .flatMap((leg) =>
                travel([...journey, leg], [...visited, leg.arrival.station], leg.arrival.at + wish.minTransfer),
              );
      const cost = (journey) => [journey.at(-1)?.arrival.at ?? wish.at, journey.length];
      const journeys = travel([], [wish.from], wish.at);

      const found = earliestArrival(rides, wish);
      expect(found && cost(found)).toEqual(least(journeys.map(cost)));
      if (found) expect(journeys).toContainEqual(found);
      lengths.add(found?.length);
    });
    fc.assert(property, SEEDED);
    expect([...lengths]).toEqual(expect.arrayContaining([undefined, 0, 1, 2, 3]));
  });
});

describe("what can be ridden", () => {
  /** A trip from station 0 onwards that leaves each at 08:00, 08:10… and arrives 8 minutes later. */
  const trip = (changes = {}, hops = 3) =>
    Array.from({ length: hops }, (_, hop) => {
      const end = (name, station, minute) => ({
        station,
        planned: `2025-10-14T08:${hop}${minute}`,
        open: true,
        ...changes[name],
      });
      return {
        trip: "t",
        diverted: false,
        departure: end(`dp${hop}`, hop, 0),
        arrival: end(`ar${hop + 1}`, hop + 1, 8),
      };
    });
  const shown = (hops, options) =>
    ridesOf(hops, { actual: true, estimates: true, ...options })
      .filter((ride) => ride.length)
      .map((ride) =>
        ride
          .map(
            ({ arrival, departure }) =>
              `${arrival ? "ar" : "dp"}${(arrival ?? departure).station}@${localTime((arrival ?? departure).at).slice(14)}`,
          )
          .join(" "),
      );
  const cancelled = { cancelled: true };

  test("a train passes a cancelled call, but nobody rides across a cancelled stretch", () => {
    expect(shown(trip({ ar1: cancelled, dp1: cancelled }))).toEqual(["dp0@00 ar2@18 dp2@20 ar3@28"]);
    expect(shown(trip({ dp1: cancelled, ar2: cancelled }))).toEqual(["dp0@00 ar1@08", "dp2@20 ar3@28"]);
  });

  test("the plan ignores delays and cancellations, and leaves out unplanned calls", () => {
    const added = { unplanned: true };
    const hops = trip({ dp0: { delay: 9, cancelled: true }, ar1: added, dp1: added });
    expect(shown(hops, { actual: false })).toEqual(["dp0@00 ar2@18 dp2@20 ar3@28"]);
  });

  test("a diversion takes the place of the planned course", () => {
    const hops = [...trip({}, 1), { ...trip({ ar1: { station: 9 } }, 1)[0], diverted: true }];
    expect(shown(hops)).toEqual(["dp0@00 ar9@08"]);
    expect(shown(hops, { actual: false })).toEqual(["dp0@00 ar1@08"]);
  });

  test("without a report, a late train keeps its running time and shortens its waits", () => {
    expect(shown(trip({ dp0: { delay: 5 } }))).toEqual(["dp0@05 ar1@13 dp1@13 ar2@21 dp2@21 ar3@29"]);
  });

  test("a later report overrules a delay that was only carried along", () => {
    expect(shown(trip({ dp0: { delay: 15 }, ar2: { delay: 1 } }, 2))).toEqual(["dp0@15 ar1@19 dp1@19 ar2@19"]);
  });

  test("closed and, on request, estimated calls are passed", () => {
    const hops = trip({ dp1: { open: false }, ar2: { estimated: true }, dp2: { estimated: true } });
    expect(shown(hops, { estimates: false })).toEqual(["dp0@00 ar1@08 ar3@28"]);
  });

  test("passengers stay seated where a train runs on as another trip", () => {
    const [first, second] = trip({}, 2);
    const ring = [
      { ...second, trip: "u", continuesAs: "t" },
      { ...first, continuesAs: "u" },
    ];
    expect(shown(ring)).toEqual(["dp0@00 ar1@08 dp1@10 ar2@18"]);
  });
});

describe("Berlin's clock", () => {
  const steps = (day, ...times) => {
    const instants = instantsAlong(times.map((time) => `${day}T${time}:00`));
    return instants.slice(1).map((instant, index) => instant - instants[index]);
  };

  test("a trip takes its true time when the clocks change", () => {
    expect(steps("2025-03-30", "01:55", "03:05")).toEqual([10]);
    expect(steps("2025-10-26", "01:55", "02:05", "02:55", "02:05", "03:05")).toEqual([10, 50, 10, 60]);
    expect(steps("2025-10-26", "02:50", "03:05")).toEqual([15]);
    expect(steps("2025-10-26", "02:50", "02:05")).toEqual([15]);
  });

  test("a typed time must exist", () => {
    expect(parseLocalTime("2025-10-14 8:00")).toBe(Date.parse("2025-10-14T06:00Z") / 60_000);
    expect(parseLocalTime("2025-10-26T02:30")).toBe(Date.parse("2025-10-26T00:30Z") / 60_000);
    for (const text of ["2025-03-30 02:30", "2025-02-30 08:00", "2025-10-14 24:00", "2025-10-14", "8:00"]) {
      expect(parseLocalTime(text), text).toBeUndefined();
    }
  });
});
