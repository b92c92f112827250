import { BadInput } from "../bad-input.ts";
import { detached } from "../detached.ts";
import {
  CLOCK_TIME,
  DATES,
  DAY_OR_MONTH_FIRST,
  type DateParts,
  ISO_DATE,
  MONTHS,
  spellingOf,
} from "./date-spellings.ts";

const MONTH_NAMES = "january february march april may june july august september october november december".split(" ");
const MIDNIGHT = "T00:00:00";
const FORMAT_HINT = 'Give the column a date_format, such as "%d/%m/%Y".';

/** A timestamp that is surely valid, and that DuckDB takes as it is. */
const PLAIN_TIMESTAMP =
  /^[12]\d{3}-(?:(?:0[1-9]|1[0-2])-(?:0[1-9]|1\d|2[0-8])|(?:0[13-9]|1[0-2])-(?:29|30)|(?:0[13578]|1[02])-31)[T ](?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{1,6})?Z?$/;

/** A reader that gives a date, time or timestamp in ISO form; in UTC if it was written with an offset. */
export function dateReader(type: string, formats: readonly string[]): (text: string) => string {
  if (type === "time") return remembering(readTime);
  const read = remembering(momentReader(type, formats));
  const takesPlain = type !== "date" && !formats.includes("month");
  return takesPlain ? (text) => (PLAIN_TIMESTAMP.test(text) ? text : read(text)) : read;
}

function momentReader(type: string, formats: readonly string[]): (text: string) => string {
  const isMonth = formats.includes("month");
  const epochUnit = formats.includes("epoch") ? 1000 : formats.includes("epoch_ms") ? 1 : undefined;
  const declared = formats.filter((format) => format.includes("%")).map(spellingOf);
  const isFree = !declared.length && !epochUnit;
  // ISO dates always pass, since that is how workbooks and Parquet hand theirs over.
  const spellings = [...declared, ...(isMonth ? MONTHS : []), ...(isFree ? DATES : [ISO_DATE])];
  const what = isMonth ? "a month" : type === "date" ? "a date" : "a timestamp";

  const find = (text: string): string | undefined => {
    if (epochUnit && /^-?\d+(\.\d+)?$/.test(text)) return isoOf(Math.round(Number(text) * epochUnit));
    if (isMonth && /^\d{4}\.1$/.test(text))
      throw new BadInput("is ambiguous: a spreadsheet writes both January and October so");
    for (const spelling of spellings) {
      const moment = toMoment(spelling.exec(text)?.groups, type);
      if (moment) return moment;
    }
    if (!isFree) return undefined;
    const [one, other] = DAY_OR_MONTH_FIRST.map((spelling) => toMoment(spelling.exec(text)?.groups, type));
    if (one && other && one !== other)
      throw new BadInput("is ambiguous: the day or the month may come first", { hint: FORMAT_HINT });
    return one ?? other;
  };

  return (text) => {
    const moment = find(text.normalize("NFKC"));
    if (!moment && !isFree) throw new BadInput(`is not ${what} of the format ${formats.join(" or ")}`);
    if (!moment) throw new BadInput(`is not ${what}`, { hint: `If it is one: ${FORMAT_HINT}` });
    if (isMonth && !moment.endsWith(`-01${MIDNIGHT}`)) throw new BadInput("is not a month, or the start of one");
    if (type === "date" && !moment.endsWith(MIDNIGHT))
      throw new BadInput("has a time of day, but the column is a date");
    return type === "date" ? moment.slice(0, 10) : moment;
  };
}

function readTime(text: string): string {
  const parts = CLOCK_TIME.exec(text)?.groups;
  const moment = parts && toMoment({ ...parts, year: "2000" }, "time");
  if (!moment) throw new BadInput("is not a time of day");
  return moment.slice(11);
}

function toMoment(parts: DateParts | undefined, type: string): string | undefined {
  if (!parts) return undefined;
  const { year = "", month = "1", day = "1", minute = "0", second = "0", fraction = "", zone = "" } = parts;
  const fullYear = year.length > 2 ? Number(year) : Number(year) + (Number(year) < 69 ? 2000 : 1900);
  const monthIndex = /\d/.test(month)
    ? Number(month) - 1
    : MONTH_NAMES.findIndex((name) => name.startsWith(month.toLowerCase()));
  const midnight = new Date(0);
  midnight.setUTCFullYear(fullYear, monthIndex, Number(day));
  const [hour, offset] = [hourOf(parts), offsetOf(zone)];
  if (midnight.getUTCMonth() !== monthIndex || hour > 23 || Number(minute) > 59 || Number(second) > 59)
    return undefined;
  const minutes = hour * 60 + Number(minute) - (type === "date" ? 0 : offset);
  const moment = isoOf(midnight.getTime() + (minutes * 60 + Number(second)) * 1000);
  const micros = fraction.slice(0, 6);
  return moment && Number(micros) ? `${moment}.${micros}` : moment;
}

function hourOf({ hour = "0", half, before }: DateParts): number {
  const mark = half ?? before;
  if (!mark) return Number(hour);
  return Number(hour) > 12 ? Number.POSITIVE_INFINITY : (Number(hour) % 12) + (/pm|오후/i.test(mark) ? 12 : 0);
}

/** Minutes east of UTC; NaN for an offset that no place has. */
function offsetOf(zone: string): number {
  const [, sign, hours = "0", minutes = "0"] = /^([+-])(\d\d):?(\d\d)?$/.exec(zone) ?? [];
  if (Number(hours) > 15 || Number(minutes) > 59) return Number.NaN;
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function isoOf(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  const year = date.getUTCFullYear();
  return year >= 1 && year <= 9999 ? date.toISOString().replace(/(\.000)?Z$/, "") : undefined;
}

/** The same few dates come again and again. */
function remembering(read: (text: string) => string): (text: string) => string {
  const known = new Map<string, string>();
  return (text) => {
    let value = known.get(text);
    if (value === undefined) {
      value = read(text);
      if (known.size >= 10_000) known.clear();
      known.set(detached(text), value);
    }
    return value;
  };
}
