/** A point or a line, in metres east and south of a map's origin. A point's two ends are the same. */
export type Place = readonly [x1: number, y1: number, x2: number, y2: number];

/** The part of a map that is shown: its centre, and pixels per metre. */
export interface View {
  x: number;
  y: number;
  scale: number;
}

const METRES_PER_DEGREE = 111_195;
const MARGIN = 24;
/** A map of one place shows this much around it. */
const LEAST_METRES = 1000;

/** Turns latitudes and longitudes into metres. Near the middle of `sample`, distances are true in every direction. */
export function projection(sample: readonly (readonly number[])[]): (degrees: readonly number[]) => Place {
  const [latitude = 0, longitude = 0] = [0, 1].flatMap((i) =>
    quantiles(
      sample.map((one) => one[i] ?? 0),
      0.5,
    ),
  );
  // The remainder keeps a network whole where it crosses the 180th meridian.
  const x = (degrees: number): number =>
    (((degrees - longitude + 540) % 360) - 180) * Math.cos((latitude * Math.PI) / 180) * METRES_PER_DEGREE;
  const y = (degrees: number): number => (latitude - degrees) * METRES_PER_DEGREE;
  return ([lat1 = 0, lon1 = 0, lat2 = lat1, lon2 = lon1]) => [x(lon1), y(lat1), x(lon2), y(lat2)];
}

/** The view that holds all places. With `core`, it leaves out far ones that would crowd the rest together. */
export function fitted(places: readonly Place[], width: number, height: number, core: boolean): View {
  const range = (ends: number[]): [middle: number, length: number] => {
    const [least = 0, low = 0, high = 0, most = 0] = quantiles(ends, 0, 0.1, 0.9, 1);
    const inner = Math.max(high - low, LEAST_METRES);
    if (core && most - least > 3 * inner) return [(low + high) / 2, 1.2 * inner];
    return [(least + most) / 2, Math.max(most - least, LEAST_METRES)];
  };
  const [x, across] = range(places.flatMap((place) => [place[0], place[2]]));
  const [y, down] = range(places.flatMap((place) => [place[1], place[3]]));
  return { x, y, scale: Math.min((width - 2 * MARGIN) / across, (height - 2 * MARGIN) / down) };
}

export function metresTo([x1, y1, x2, y2]: Place, x: number, y: number): number {
  const [dx, dy] = [x2 - x1, y2 - y1];
  const along = Math.min(1, Math.max(0, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy) || 0));
  return Math.hypot(x1 + along * dx - x, y1 + along * dy - y);
}

function quantiles(values: readonly number[], ...shares: number[]): number[] {
  const sorted = new Float64Array(values).sort();
  return shares.map((share) => sorted[Math.round(share * (sorted.length - 1))] ?? 0);
}
