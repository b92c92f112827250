import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { gzipSync } from "fflate";
import { type Random, seededRandom } from "./random.ts";
import { arrivalRows, POLLED, positionRows, type Row } from "./seoul-arrivals-polls.ts";

/** Dates here hold Korean clock time in their UTC fields. */
const FIRST_DAY = Date.UTC(2025, 11, 1);
const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const RUSH_HOURS = [7, 8, 18, 19];
const SAMPLE_DAYS = 14;

/** Two synthetic weeks of polls, packed by day, and the next morning's as loose files with their quirks. */
export async function writeSample(dataFolder: string): Promise<void> {
  const random = seededRandom(12764);
  for (let day = 0; day < SAMPLE_DAYS; day++) {
    const times = range(5, 24).flatMap((hour) =>
      (RUSH_HOURS.includes(hour) ? [10, 40] : [10]).map((minute) => at(day, hour * HOUR + minute * MINUTE)),
    );
    const lines = times.map((time) => `${envelope(time, "realtimeStationArrival/ALL", poll(time, random))}\n`);
    await write(dataFolder, at(day, 0), "polls.jsonl.gz", gzipSync(Buffer.from(lines.join("")), { mtime: 0 }));
  }
  const time = at(SAMPLE_DAYS, 5 * HOUR + 40 * MINUTE);
  const rows = poll(time, random);
  const repeated = rows.slice(0, 4);
  const files = {
    "arrivals.json": envelope(time, "realtimeStationArrival/ALL", rows),
    "arrivals_repeated.json": JSON.stringify({
      errorMessage: status(200, "INFO-000", "정상 처리되었습니다.", repeated.length),
      realtimeArrivalList: repeated,
    }),
    "positions.json": envelope(time, "realtimePosition/2호선", positionRows(clock(time), random)),
    "no_data.json": JSON.stringify(status(500, "INFO-200", "해당하는 데이터가 없습니다.", 0)),
    "server_error.json": JSON.stringify(status(500, "ERROR-500", "서버 오류입니다.", 0)),
  };
  for (const [name, content] of Object.entries(files)) await write(dataFolder, time, name, content);
}

/**
 * A file for each poll, 950 a day, which is about what the API's quota allows. Gives how many distinct predictions
 * they hold.
 */
export async function writePolls(dataFolder: string, days: number): Promise<number> {
  const random = seededRandom(12601);
  let predictions = 0;
  for (const day of range(0, days)) {
    for (const index of range(0, 950)) {
      const time = at(day, 5 * HOUR + index * 72_000);
      const rows = poll(time, random);
      predictions += rows.length;
      await write(dataFolder, time, `${index}.json`, envelope(time, "realtimeStationArrival/ALL", rows));
    }
  }
  return predictions;
}

/** Trains are slower in weekday rush hours, and line 2 has a bad Wednesday and Thursday in the second week. */
function poll(time: Date, random: Random): Row[] {
  const isRush = RUSH_HOURS.includes(time.getUTCHours()) && ![0, 6].includes(time.getUTCDay());
  const isBadDay = [10, 11].includes(time.getUTCDate());
  return POLLED.flatMap((station, index) => {
    const slowness = (isRush ? 1.25 : 1) + (isBadDay ? (isRush ? 0.5 : 0.2) / (1 + index * index) : 0);
    return arrivalRows(station, clock(time), slowness, random);
  });
}

function envelope(time: Date, source: string, data: readonly Row[]): string {
  const collected = new Date(time.getTime() - 9 * HOUR + 20_000);
  return JSON.stringify({ collection_time: collected.toISOString(), source, record_count: data.length, data });
}

function status(http: number, code: string, message: string, total: number): Row {
  return { status: http, code, message, link: "", developerMessage: "", total };
}

async function write(dataFolder: string, time: Date, name: string, content: string | Uint8Array): Promise<void> {
  const [year, month, day] = clock(time).split(/[- ]/);
  const folder = path.join(dataFolder, `seoul/arrivals/year=${year}/month=${month}/day=${day}`);
  await mkdir(folder, { recursive: true });
  await writeFile(path.join(folder, `synthetic_${name}`), content);
}

function at(day: number, milliseconds: number): Date {
  return new Date(FIRST_DAY + day * DAY + milliseconds);
}

function clock(time: Date): string {
  return time.toISOString().slice(0, 19).replace("T", " ");
}

function range(start: number, end: number): number[] {
  return Array.from({ length: end - start }, (_, index) => start + index);
}
