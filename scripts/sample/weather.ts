import path from "node:path";
import { writeFiles } from "../write-files.ts";

const HOUR_MS = 3_600_000;

interface Hour {
  /** The end of the hour on the local clock, such as `2025-10-06T01:00`. */
  readonly time: string;
  readonly celsius: number;
  readonly millimetres: number;
}

interface Location {
  readonly latitude: number;
  readonly longitude: number;
  readonly elevation: number;
  readonly utc_offset_seconds: number;
  readonly timezone: string;
}

/** Synthetic weather for the days of the other samples, in each of the three formats. */
export function writeSample(dataFolder: string): void {
  const berlin = {
    latitude: 52.5,
    longitude: 13.4,
    elevation: 38,
    utc_offset_seconds: 7200,
    timezone: "Europe/Berlin",
  };
  const helsinki = {
    latitude: 60.2,
    longitude: 24.9,
    elevation: 9,
    utc_offset_seconds: 10_800,
    timezone: "Europe/Helsinki",
  };
  const showers = (day: number, hour: number): number =>
    day % 3 === 0 && hour >= 6 && hour < 18 ? 0.3 * (1 + (hour % 5)) : 0;
  const wetSecondDay = (day: number, hour: number): number => (day >= 1 ? 2 + (hour % 5) / 2 : 0);
  writeFiles(path.join(dataFolder, "weather"), {
    "seoul/synthetic_2025-12.csv": kmaCsv(hours("2025-12-01", 16, 1, showers)),
    "berlin/synthetic_2025-10.csv": openMeteoCsv(berlin, hours("2025-10-14", 8, 10, showers)),
    "helsinki/synthetic_2025-09.json": openMeteoJson(helsinki, hours("2025-09-16", 2, 13, showers)),
    "riverton/synthetic_2025-10.json": openMeteoJson(
      { ...berlin, latitude: 50, longitude: 10 },
      hours("2025-10-06", 3, 12, wetSecondDay),
    ),
  });
}

/** `rain` gets the day, from 0, and the hour of the day at which an hour starts. */
function hours(
  firstDay: string,
  days: number,
  meanCelsius: number,
  rain: (day: number, hour: number) => number,
): Hour[] {
  return Array.from({ length: days * 24 }, (_, i) => ({
    time: new Date(Date.parse(firstDay) + (i + 1) * HOUR_MS).toISOString().slice(0, 16),
    celsius: tenths(meanCelsius + 3 - Math.abs((i % 24) - 13) / 2),
    millimetres: tenths(rain(Math.floor(i / 24), i % 24)),
  }));
}

function tenths(value: number): number {
  return Math.round(value * 10) / 10;
}

/** As in winter: a total in every third hour, and a blank for no rain. */
function kmaCsv(all: readonly Hour[]): string {
  const lines = all.map(({ time, celsius }, i) => {
    const total = i % 3 === 2 ? all.slice(i - 2, i + 1).reduce((sum, hour) => sum + hour.millimetres, 0) : 0;
    return `108,서울,${time.replace("T", " ")},${celsius},${tenths(total) || ""}\n`;
  });
  return `지점,지점명,일시,기온(°C),강수량(mm)\n${lines.join("")}`;
}

function openMeteoCsv(location: Location, all: readonly Hour[]): string {
  const lines = all.map((hour) => `${Object.values(hour)}\n`).join("");
  return `${Object.keys(location)}\n${Object.values(location)}\n\ntime,temperature_2m (°C),precipitation (mm)\n${lines}`;
}

function openMeteoJson(location: Location, all: readonly Hour[]): string {
  return JSON.stringify({
    ...location,
    hourly_units: { time: "iso8601", temperature_2m: "°C", precipitation: "mm" },
    hourly: {
      time: all.map(({ time }) => time),
      temperature_2m: all.map(({ celsius }) => celsius),
      precipitation: all.map(({ millimetres }) => millimetres),
    },
  });
}
