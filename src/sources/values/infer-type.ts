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
