import * as berlin from "./berlin.ts";
import * as gtfs from "./gtfs.ts";
import * as helsinki from "./helsinki.ts";
import * as riverton from "./riverton.ts";
import * as seoulArrivals from "./seoul-arrivals.ts";
import * as seoulRidership from "./seoul-ridership.ts";
import * as weather from "./weather.ts";

export async function writeAllSamples(dataFolder: string): Promise<void> {
  for (const area of [seoulRidership, seoulArrivals, berlin, gtfs, helsinki, riverton, weather])
    await area.writeSample(dataFolder);
}
