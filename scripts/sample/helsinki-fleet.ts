import { type Route, type Stop, syntheticRoutes } from "./helsinki-network.ts";
import { type Random, seededRandom } from "./random.ts";

export interface FleetOptions {
  readonly start: Date;
  /** 1,500 make as much traffic as the real fleet. */
  readonly vehicles: number;
  readonly seconds: number;
  readonly seed?: number;
  /** By default, one for every three vehicles. */
  readonly routes?: readonly Route[];
  readonly secondsBetweenPositions?: number;
  /** The share of the vehicles that is out, by local hour. By default, all. */
  readonly shareOnRoad?: (hour: number) => number;
}

export interface FleetMessage {
  readonly topic: string;
  readonly payload: string;
  readonly receivedAt: Date;
}

interface Vehicle {
  readonly number: number;
  readonly route: Route;
  /** Seconds by which it is ahead on its round. */
  readonly phase: number;
  /** Seconds that its messages take to arrive. */
  readonly lag: number;
}

const DWELL_SECONDS = 20;
const STOP_EVENTS = new Map([
  [0, "ARS"],
  [DWELL_SECONDS, "DEP"],
]);

/**
 * Synthetic HFP messages in order of arrival. A vehicle's place follows from the clock, so one call can continue
 * another. As in the real feed, a few messages repeat, lack values or are almost two minutes late, and the metro
 * sends no stop events.
 */
export function* fleetMessages(options: FleetOptions): Generator<FleetMessage> {
  const { start, vehicles, seconds, seed = 1, secondsBetweenPositions = 1, shareOnRoad = () => 1 } = options;
  const random = seededRandom(seed);
  const routes = options.routes ?? syntheticRoutes(Math.ceil(vehicles / 3));
  const fleet = Array.from({ length: vehicles }, (_, index): Vehicle => {
    const route = routes[index % routes.length] as Route;
    return { number: index + 1, route, phase: index * 137, lag: index % 200 === 199 ? 113 : 0 };
  });
  const offset = utcOffsetSeconds(start);
  const first = Math.floor(start.getTime() / 1000);
  for (let now = first; now < first + seconds; now++) {
    const receivedAt = new Date(now * 1000 + 950);
    for (const vehicle of fleet.slice(0, Math.round(vehicles * shareOnRoad(hourOf(now + offset))))) {
      const sent = now - vehicle.lag;
      const clock = sent + vehicle.phase;
      const sendsStopEvents = vehicle.route.mode !== "metro";
      const stopEvent = sendsStopEvents ? STOP_EVENTS.get(clock % vehicle.route.secondsBetweenStops) : undefined;
      const events = [clock % secondsBetweenPositions === 0 ? "VP" : undefined, stopEvent];
      for (const event of events) {
        if (!event) continue;
        const message = { ...describe(vehicle, event, sent, offset, random), receivedAt };
        yield message;
        if (random.chance(0.005)) yield message;
      }
    }
  }
}

function describe(
  { number, route, phase }: Vehicle,
  event: string,
  sent: number,
  offset: number,
  random: Random,
): Omit<FleetMessage, "receivedAt"> {
  const legs = route.stops.length - 1;
  const leg = Math.floor((sent + phase) / route.secondsBetweenStops) % (2 * legs);
  const intoLeg = (sent + phase) % route.secondsBetweenStops;
  const direction = leg < legs ? 1 : 2;
  const stopAt = (place: number): Stop => route.stops[place <= legs ? place : 2 * legs - place] as Stop;
  const [from, to, last] = [stopAt(leg), stopAt(leg + 1), stopAt(direction * legs)];
  const moving = route.secondsBetweenStops - DWELL_SECONDS;
  const along = Math.max(0, intoLeg - DWELL_SECONDS) / moving;
  const located = random.chance(0.99);
  const measured = (value: number, digits: number): string => (located ? value.toFixed(digits) : "null");

  const rush = rushLevel(hourOf(sent + offset));
  const delayAt = (time: number): number =>
    Math.round(route.rushDelay * (0.15 + rushLevel(hourOf(time + offset))) * (1 + Math.sin(time / 900 + number)));
  const late = delayAt(sent) + random.int(-30, 15);
  const speed = along > 0 ? (route.metresBetweenStops / moving) * (0.8 + 0.5 * random.next() - 0.25 * rush) : 0;
  const departed = sent + offset - intoLeg - (leg % legs) * route.secondsBetweenStops;
  const startTime = isoTime(departed).slice(11, 16);
  // The operating day turns at 04:30.
  const day = isoTime(departed - 4.5 * 3600).slice(0, 10);
  // All events of one visit to a stop have the same timetable time, which is a whole minute.
  const leaves = sent - intoLeg + DWELL_SECONDS;
  const planned = event === "VP" ? undefined : `${isoTime(leaves - delayAt(leaves) + 30).slice(0, 16)}:00.000Z`;
  const vehicle = `${String(route.operator).padStart(4, "0")}/${String(number).padStart(5, "0")}`;
  return {
    topic:
      `/hfp/v2/journey/ongoing/${event.toLowerCase()}/${route.mode}/${vehicle}/${route.id}/${direction}/` +
      `${last.name}/${startTime}/${intoLeg < DWELL_SECONDS ? from.id : to.id}/5/60;24/19/73/44`,
    payload:
      `{"${event}":{"desi":"${route.label}","dir":"${direction}","oper":${route.operator},"veh":${number},` +
      `"tst":"${isoTime(sent)}.${100 + (number % 800)}Z","tsi":${sent},"spd":${measured(speed, 2)},` +
      `"hdg":${direction * 180 - 170},"lat":${measured(from.latitude + along * (to.latitude - from.latitude), 6)},` +
      `"long":${measured(from.longitude + along * (to.longitude - from.longitude), 6)},"acc":0.00,` +
      `"dl":${random.chance(0.003) ? "null" : -late},"odo":${Math.round((leg % legs) * route.metresBetweenStops)},` +
      `"drst":${along > 0 ? 0 : 1},"oday":"${day}","jrn":${number},"line":${route.id},"start":"${startTime}",` +
      `"loc":"GPS","stop":${along > 0 ? "null" : from.id},"route":"${route.id}","occu":0` +
      `${planned ? `,"ttarr":"${planned}","ttdep":"${planned}"` : ""}}}`,
  };
}

/** From 0 at night to 1 at the height of a rush hour. */
export function rushLevel(hour: number): number {
  return Math.exp(-((hour - 8) ** 2) / 2) + Math.exp(-((hour - 16.5) ** 2) / 3);
}

function hourOf(seconds: number): number {
  return (seconds % 86_400) / 3600;
}

const isoTimes = new Map<number, string>();

/** Cached, since formatting dates would take most of the time. */
function isoTime(seconds: number): string {
  if (isoTimes.size > 100_000) isoTimes.clear();
  const text = isoTimes.get(seconds) ?? new Date(seconds * 1000).toISOString().slice(0, 19);
  isoTimes.set(seconds, text);
  return text;
}

function utcOffsetSeconds(at: Date): number {
  const zone = new Intl.DateTimeFormat("en", { timeZone: "Europe/Helsinki", timeZoneName: "shortOffset" }).format(at);
  return Number(zone.split("GMT")[1]) * 3600;
}
