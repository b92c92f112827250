import { DATES, DAY_OR_MONTH_FIRST } from "./date-spellings.ts";
import { isWrittenNumber } from "./read-number.ts";

/** Only spellings that lose nothing count: 007, +49 and a 19-digit id stay text. */
const PLAIN: readonly [type: string, spelling: RegExp][] = [
  ["bigint", /^(0|-?[1-9]\d{0,17})$/],
  ["double", /^(?!.{19})-?(0|[1-9]\d{0,14})(\.\d+)?$/],
  ["boolean", /^(true|false)$/i],
  ["date", /^\d{4}-\d\d-\d\d$/],
];
const DECIMAL_COMMA = /^(?!.{19})-?(0|[1-9]\d{0,14})(,\d+)?$/;

/** The type of a seed's undeclared column, from its values that are not blank. */
export function inferType(values: readonly string[], semicolons: boolean): string {
  const allAre = (spelling: RegExp): boolean => values.length > 0 && values.every((value) => spelling.test(value));
  const [type] = PLAIN.find(([, spelling]) => allAre(spelling)) ?? [];
  return type ?? (semicolons && allAre(DECIMAL_COMMA) ? "double" : "text");
}

/** For a column that stays text: a value that shows it to be numbers or dates in a spelling that is not plain. */
export function lookalikeIn(values: readonly string[]): { kind: "number" | "date"; value: string } | undefined {
  const value = values.find((each) => !/^[+-]?\d+$/.test(each));
  if (value === undefined) return undefined;
  const all = (test: (text: string) => boolean): boolean => values.every((each) => test(each.normalize("NFKC")));
  if (all((text) => isWrittenNumber(text) && !/^0\d/.test(text))) {
    return { kind: "number", value: values.find((each) => inferType([each], false) === "text") ?? value };
  }
  const isDate = all((text) => [...DATES, ...DAY_OR_MONTH_FIRST].some((spelling) => spelling.test(text)));
  return isDate ? { kind: "date", value } : undefined;
}
