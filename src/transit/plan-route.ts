import { HeadwayError } from "../support/errors.ts";
import { localTime, type Minute } from "./berlin-clock.ts";
import { earliestArrival, type Leg, type Wish } from "./earliest-arrival.ts";
import { type Edge, fewestHops } from "./fewest-hops.ts";
import type { Station } from "./find-station.ts";
import type { Timetable } from "./read-timetable.ts";
import { type Hop, type RideOptions, ridesOf, type TimedHalt } from "./rides-of.ts";

export interface JourneyOptions extends RideOptions {
  readonly at: Minute;
  readonly minTransfer: number;
}

/** Most journeys end within the first, which reads a fraction of the day's trips. */
const SEARCH_HOURS = [2, 24] as const;

/** The path with the fewest hops. Throws with the reason if there is none. */
export async function planPath(timetable: Timetable, from: Station, to: Station): Promise<Edge[]> {
  const edges = await timetable.edges();
  const path = fewestHops(edges, from.eva, to.eva);
  if (path) return path;
  if (!edges.some((edge) => edge.from === from.eva)) {
    throw noRoute(from, to, `no train in the data goes from ${from.name} straight to another listed station`);
  }
  if (!edges.some((edge) => edge.to === to.eva)) {
    throw noRoute(from, to, `no train in the data comes to ${to.name} straight from another listed station`);
  }
  throw noRoute(from, to, "they lie in parts of the network that no train in the data joins in this direction");
}

/** The journey that arrives first. Throws with the reason if none does within a day. */
export async function planJourney(
  timetable: Timetable,
  from: Station,
  to: Station,
  options: JourneyOptions,
): Promise<Leg<TimedHalt>[]> {
  const searchWithin = async (hours: number): Promise<(changed?: Partial<JourneyOptions>) => Search> => {
    const until = options.at + hours * 60;
    const hops = await timetable.hops(options.at, until);
    return (changed) => search(hops, until, { ...options, ...changed, from: from.eva, to: to.eva });
  };

  const [soon, hours] = SEARCH_HOURS;
  const quick = (await searchWithin(soon))();
  if (quick.legs) return quick.legs;
  const attempt = await searchWithin(hours);
  const { legs, leaves, arrives } = attempt();
  if (legs) return legs;

  const window = `within ${hours} hours of ${localTime(options.at)}`;
  const reason = (): string => {
    if (options.actual && attempt({ actual: false }).legs)
      return `cancellations or delays break every journey ${window}`;
    if (!options.estimates && attempt({ estimates: true }).legs)
      return `every journey ${window} needs an estimated time`;
    if (!leaves) return `nothing leaves ${from.name} ${window}`;
    if (!arrives) return `nothing arrives at ${to.name} ${window}`;
    if (attempt({ minTransfer: 0 }).legs) return `no journey ${window} leaves ${options.minTransfer} minutes to change`;
    return `no trains connect them ${window}`;
  };
  const period = (await timetable.period())?.map((time) => time.slice(0, 16).replace("T", " "));
  throw noRoute(from, to, reason(), period && `The timetable runs from ${period.join(" to ")}.`);
}

interface Search {
  readonly legs: Leg<TimedHalt>[] | undefined;
  readonly leaves: boolean;
  readonly arrives: boolean;
}

function search(hops: readonly Hop[], until: Minute, wish: Wish & RideOptions): Search {
  const rides = ridesOf(hops, wish);
  const legs = earliestArrival(rides, wish);
  const inTime = (halt?: TimedHalt): boolean => !!halt && halt.at >= wish.at && halt.at <= until;
  const calls = rides.flat();
  return {
    // A journey that ends later may be beaten by a trip that was not read.
    legs: legs?.every(({ arrival }) => inTime(arrival)) ? legs : undefined,
    leaves: calls.some(({ departure }) => departure?.station === wish.from && inTime(departure)),
    arrives: calls.some(({ arrival }) => arrival?.station === wish.to && inTime(arrival)),
  };
}

function noRoute(from: Station, to: Station, reason: string, hint?: string): HeadwayError {
  return new HeadwayError({ message: `no route from ${from.name} to ${to.name}: ${reason}`, hint });
}
