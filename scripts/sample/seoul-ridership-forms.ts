import iconv from "iconv-lite";
import type { RidershipRecord } from "./seoul-ridership-records.ts";

export type Keys = "korean" | "new" | "old";
type Records = readonly RidershipRecord[];
type Field = readonly [name: string, value: string | number];

/** The publisher's day runs from 04:00 to 04:00. */
const HOURS = Array.from({ length: 24 }, (_, index) => (index + 4) % 24);
const HOUR_WORDS = `MIDNIGHT ONE TWO THREE FOUR FIVE SIX SEVEN EIGHT NINE TEN ELEVEN TWELVE THIRTEEN FOURTEEN FIFTEEN
  SIXTEEN SEVENTEEN EIGHTEEN NINETEEN TWENTY TWENTY_ONE TWENTY_TWO TWENTY_THREE`.split(/\s+/);
const SUCCESS = { CODE: "INFO-000", MESSAGE: "정상 처리되었습니다" };

const twoDigits = (hour: number): string => String(hour).padStart(2, "0");
const term = (hour: number): string => `${twoDigits(hour)}시-${twoDigits(hour + 1)}시`;

/** The names of a record's 52 fields, in the publisher's order. */
export const FIELD_NAMES: Readonly<Record<Keys, readonly string[]>> = {
  korean: [
    ...["사용월", "호선명", "지하철역"],
    ...HOURS.flatMap((hour) => [`${term(hour)} 승차인원`, `${term(hour)} 하차인원`]),
    "작업일자",
  ],
  new: [
    ...["USE_MM", "SBWY_ROUT_LN_NM", "STTN"],
    ...HOURS.flatMap((hour) => [`HR_${hour}_GET_ON_NOPE`, `HR_${hour}_GET_OFF_NOPE`]),
    "JOB_YMD",
  ],
  old: [
    ...["USE_MON", "LINE_NUM", "SUB_STA_NM"],
    ...HOURS.flatMap((hour) => [`${HOUR_WORDS[hour]}_RIDE_NUM`, `${HOUR_WORDS[hour]}_ALIGHT_NUM`]),
    "WORK_DT",
  ],
};

/** An hour that `counts` lacks is left out, as in a file whose columns someone has trimmed. */
function fields({ month, line, station, counts, registered }: RidershipRecord, keys: Keys): Field[] {
  const values = [month, line, station, ...HOURS.flatMap((hour) => counts[hour] ?? [null, null]), registered];
  return FIELD_NAMES[keys].flatMap((name, index): Field[] => {
    const value = values[index] ?? null;
    return value === null ? [] : [[name, value]];
  });
}

function csv(records: Records, keys: Keys, cell: (value: string | number) => string): string {
  const rows = records.map((record) => fields(record, keys));
  const table = [(rows[0] ?? []).map(([name]) => name), ...rows.map((row) => row.map(([, value]) => value))];
  return table.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
}

/** The portal's download: CP949, every cell quoted, and `?` for the middle dot. */
export function portalCsv(records: Records): Buffer {
  return iconv.encode(csv(records, "korean", (value) => `"${value}"`).replaceAll("·", "?"), "cp949");
}

/** The API's rows as users save them, with counts such as `560.0`. */
export function apiCsv(records: Records): string {
  return csv(records, "new", (value) => (typeof value === "number" ? value.toFixed(1) : value));
}

export function apiJson(records: Records, keys: Keys): string {
  const row = records.map((record) => Object.fromEntries(fields(record, keys)));
  const reply = JSON.stringify({ CardSubwayTime: { list_total_count: row.length, RESULT: SUCCESS, row } });
  return reply.replace(/(_(?:NUM|NOPE)":\d+)/g, "$1.0");
}

export function apiXml(records: Records, keys: Keys): string {
  const elements = (list: readonly Field[]): string =>
    list.map(([name, value]) => `<${name}>${value}</${name}>\n`).join("");
  return [
    '<?xml version="1.0" encoding="UTF-8"?>\n<CardSubwayTime>\n',
    elements([["list_total_count", records.length]]),
    `<RESULT>\n${elements(Object.entries(SUCCESS))}</RESULT>\n`,
    ...records.map((record) => `<row>\n${elements(fields(record, keys))}</row>\n`),
    "</CardSubwayTime>\n",
  ].join("");
}

/** The portal's JSON, a record a line, with lower-case keys in no useful order. It comes in pieces, as it can be huge. */
export function* portalJson(batches: Iterable<Records>, keys: Keys): Generator<string> {
  const description = FIELD_NAMES[keys].map((name, index) => [name, FIELD_NAMES.korean[index]]);
  yield `{\n"DESCRIPTION" : ${JSON.stringify(Object.fromEntries(description))},\n"DATA" : [\n`;
  let separator = "";
  for (const records of batches) {
    const lines = records.map((record) => {
      const pairs = fields(record, keys).map(([name, value]) => `"${name.toLowerCase()}":${JSON.stringify(value)}`);
      return `{${pairs.sort().join(",")}}`;
    });
    yield separator + lines.join(",\n");
    separator = ",\n";
  }
  yield "\n]\n}\n";
}
