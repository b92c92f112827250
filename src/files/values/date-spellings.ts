/** The parts of a date and time as they were written. */
export type DateParts = Partial<
  Record<"year" | "month" | "day" | "hour" | "minute" | "second" | "fraction" | "half" | "before" | "zone", string>
>;

const YEAR = String.raw`(?<year>\d{4})`;
const MONTH = String.raw`(?<month>\d\d?)`;
const DAY = String.raw`(?<day>\d\d?)`;
const NAME = String.raw`(?<month>[a-z]{3,9})\.?`;
const COMPACT = String.raw`(?<year>(?:1[89]|2[01])\d\d)(?<month>\d\d)`;
const ZONE = String.raw`(?: ?(?<zone>Z|UTC|GMT|[+-]\d\d(?::?\d\d)?))?`;
const CLOCK = String.raw`(?:(?<before>오전|오후) )?(?<hour>\d\d?):(?<minute>\d\d)(?::(?<second>\d\d)(?:[.,](?<fraction>\d+))?)?(?: ?(?<half>[ap]m))?`;
const TIME = `(?:(?:T|,? +)${CLOCK}${ZONE})?`;

const whole = (source: string): RegExp => new RegExp(`^${source}$`, "i");

export const CLOCK_TIME = whole(CLOCK);
export const ISO_DATE = whole(`${YEAR}-${MONTH}-${DAY}${TIME}`);

/** Spellings that can be read in one way only. A trailing `.0` is what a float column does to 20250131. */
export const DATES: readonly RegExp[] = [
  ISO_DATE,
  String.raw`${COMPACT}(?<day>\d\d)(?:\.0|T?(?<hour>\d\d)(?<minute>\d\d)(?<second>\d\d)?${ZONE})?`,
  String.raw`${COMPACT}(?<day>\d\d)${TIME}`,
  `${YEAR}[./년年] ?${MONTH}[./월月] ?${DAY}[.일日]?${TIME}`,
  String.raw`${DAY}\. ?${MONTH}\. ?${YEAR}${TIME}`,
  String.raw`(?:[a-z]{3,9}, )?${DAY}\.?[ -]${NAME}[ -]${YEAR}${TIME}`,
  `(?:[a-z]{3,9}, )?${NAME} ${DAY},? ${YEAR}${TIME}`,
].map((spelling) => (typeof spelling === "string" ? whole(spelling) : spelling));

/** The two readings of 01/02/2025. */
export const DAY_OR_MONTH_FIRST: readonly RegExp[] = [
  whole(`${DAY}[/-]${MONTH}[/-]${YEAR}${TIME}`),
  whole(`${MONTH}[/-]${DAY}[/-]${YEAR}${TIME}`),
];

export const MONTHS: readonly RegExp[] = [
  String.raw`${COMPACT}(?:\.0)?`,
  `${YEAR}[-./년年] ?${MONTH}[.월月]?`,
  `${MONTH}[-./]${YEAR}`,
  `${NAME}[ -]${YEAR}`,
  String.raw`${NAME}-(?<year>\d\d)`,
  `${YEAR}[ -]${NAME}`,
].map(whole);

const FIELDS: Readonly<Record<string, string>> = { m: "month", d: "day", H: "hour", M: "minute", S: "second" };

/** The spelling of a format such as `%d/%m/%Y`. A field needs its leading zero only where it touches another. */
export function spellingOf(format: string): RegExp {
  const source = format.replace(/%(.)|[^\w\s]/g, (match, code: string | undefined, at: number) => {
    if (code === undefined) return `\\${match}`;
    if (code === "Y") return YEAR;
    if (code === "y") return String.raw`(?<year>\d\d)`;
    if (code === "b") return NAME;
    const touches = format[at - 2] === "%" || format[at + 2] === "%";
    return `(?<${FIELDS[code]}>\\d\\d${touches ? "" : "?"})`;
  });
  return whole(source);
}
