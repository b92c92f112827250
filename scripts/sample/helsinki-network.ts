import { seededRandom } from "./random.ts";

export interface Stop {
  readonly id: string;
  readonly name: string;
  readonly latitude: number;
  readonly longitude: number;
}

export interface Route {
  readonly id: string;
  /** The number on the vehicle. */
  readonly label: string;
  readonly mode: string;
  readonly routeType: number;
  readonly operator: number;
  readonly stops: readonly Stop[];
  readonly secondsBetweenStops: number;
  readonly metresBetweenStops: number;
  /** How late it runs at rush hour, in seconds. */
  readonly rushDelay: number;
}

const BUS = { mode: "bus", routeType: 701, operator: 22, metresPerSecond: 6.5, rushDelay: 170 };
const TRAM = { mode: "tram", routeType: 0, operator: 40, metresPerSecond: 4, rushDelay: 100 };
const METRO = { mode: "metro", routeType: 1, operator: 50, metresPerSecond: 12, rushDelay: 25 };
const TRAIN = { mode: "train", routeType: 109, operator: 90, metresPerSecond: 15, rushDelay: 70 };
const FIRST_KINDS = [BUS, TRAM, METRO, TRAIN, BUS, TRAM, { ...BUS, operator: 12 }, TRAIN, BUS, TRAM];

const STEMS = ["Koivu", "Kuusi", "Tammi", "Vaahtera", "Pihlaja", "Mänty", "Leppä", "Kataja", "Haapa", "Paju", "Tuomi"];
const ENDINGS = ["tori", "mäki", "ranta", "puisto", "katu", "laakso", "silta", "niemi", "kylä"];

/** Synthetic stations at which the routes begin. */
export const CENTRAL_STOPS: readonly Stop[] = [
  { id: "1000001", name: "Keskusta", latitude: 60.1705, longitude: 24.9415 },
  { id: "1000002", name: "Länsiportti", latitude: 60.1689, longitude: 24.9312 },
  { id: "1000003", name: "Itäportti", latitude: 60.1793, longitude: 24.9511 },
];

const STOPS_A_ROUTE = 8;
const METRES_A_DEGREE = 111_195;

/** Synthetic routes that fan out from the centre. A longer list begins with the shorter one. */
export function syntheticRoutes(count: number, secondsBetweenStops = 120): Route[] {
  const random = seededRandom(60);
  return Array.from({ length: count }, (_, index): Route => {
    const { metresPerSecond, rushDelay, ...kind } = FIRST_KINDS[index] ?? BUS;
    const centre = CENTRAL_STOPS[Math.floor(Math.sqrt(index)) % CENTRAL_STOPS.length] as Stop;
    const bearing = (random.next() - 0.5) * 2.6;
    const metresBetweenStops = metresPerSecond * secondsBetweenStops;
    const step = metresBetweenStops / METRES_A_DEGREE;
    const outer = Array.from({ length: STOPS_A_ROUTE - 1 }, (_, place): Stop => {
      const serial = index * (STOPS_A_ROUTE - 1) + place;
      return {
        id: String(1100000 + index * 100 + place),
        name: `${STEMS[serial % STEMS.length]}${ENDINGS[serial % ENDINGS.length]}`,
        latitude: centre.latitude + (place + 1) * step * Math.cos(bearing),
        // A degree of longitude is half as long at 60° north.
        longitude: centre.longitude + (place + 1) * step * Math.sin(bearing) * 2,
      };
    });
    return {
      ...kind,
      id: String(1001 + index),
      label: `${{ metro: "M", train: "R" }[kind.mode] ?? ""}${index + 1}`,
      stops: [centre, ...outer],
      secondsBetweenStops,
      metresBetweenStops,
      rushDelay: rushDelay * (0.4 + 1.2 * random.next()),
    };
  });
}

/** The routes of the sample. Their stops are far apart, so that a whole day of events stays small. */
export function sampleRoutes(count = FIRST_KINDS.length): Route[] {
  const routes = syntheticRoutes(count, 360);
  // Routes of a mode share their first stops; the later the route, the sooner it branches off.
  return routes.map((route, index) => {
    const trunk = routes.find((other) => other.mode === route.mode) as Route;
    const shared = index % 3 === 1 || index > 7 ? 4 - Math.floor(index / 4) : 0;
    return { ...route, stops: [...trunk.stops.slice(0, shared), ...route.stops.slice(shared)] };
  });
}
