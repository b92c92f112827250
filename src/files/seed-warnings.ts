import type { Problem } from "../support/errors.ts";
import { quoted } from "./bad-input.ts";
import type { TableRow } from "./formats/csv-splitter.ts";
import { type SeedColumn, type SeedTable, valuesOf } from "./seed-table.ts";
import { inferType, lookalikeIn } from "./values/infer-type.ts";
import { isWrittenNumber } from "./values/read-number.ts";

type Finding = Omit<Problem, "place"> & { readonly line?: number };

const NULL_SPELLING = /^(null|none|nil|na|n\/a|#n\/a|nan|nat|<na>|\\n|-)$/i;
const TOTAL_LABEL =
  /^((grand |sub-?)?totals?|sum|summe|gesamt(summe)?|insgesamt|yhteensä|합\s*계|소\s*계|총\s*계|계):?$/i;

/** What a seed's author may not have meant. `undeclared` has the columns whose type was told from their values. */
export function seedWarnings(seed: SeedTable, undeclared: readonly SeedColumn[], file: string): Problem[] {
  const findings = [
    ...seed.titles.map(skippedTitle),
    ...unitsRow(seed),
    ...totalRows(seed),
    ...undeclared.flatMap((column) => (column.type === "text" ? keptAsText(seed, column) : [])),
  ];
  return findings.map(({ line, ...problem }) => ({ place: { file, line }, ...problem }));
}

function skippedTitle({ cells, line }: TableRow): Finding {
  const message = `${quoted(cells.join(""))} is taken for a title above the header, and skipped`;
  return { line, message, hint: 'If it is the header of the only column, set separator: "," for this seed in YAML.' };
}

/** A first row without numbers, which has text above a column of numbers. */
function unitsRow({ rows: [first, ...others] }: SeedTable): Finding[] {
  if (!first || others.length < 2 || first.cells.some(isWrittenNumber)) return [];
  const unit = first.cells.find(
    (cell, field) => cell && !NULL_SPELLING.test(cell) && areNumbers(valuesOf(others, field)),
  );
  if (!unit) return [];
  const message = `this row looks like units or a second header, as ${quoted(unit)} stands above numbers; it is loaded as data`;
  return [{ line: first.line, message, hint: "Delete the row if it is not data." }];
}

/** A row with numbers that is labelled as a total, or a last row that is the sum of the others in every column of numbers. */
function totalRows({ header, rows }: SeedTable): Finding[] {
  const [last, above] = [rows.at(-1), rows.slice(0, -1)];
  const addsUp = (field: number): boolean => {
    const sum = valuesOf(above, field).reduce((total, value) => total + Number(value), 0);
    return sum !== 0 && Math.abs(sum - Number(last?.cells[field])) < 1e-6;
  };
  const counted = header.cells.flatMap((_, field) =>
    last?.cells[field] && areNumbers(valuesOf(rows, field)) ? field : [],
  );
  const isUnlabelledSum = above.length > 1 && !last?.cells[0] && counted.length > 0 && counted.every(addsUp);
  const isLabelled = ({ cells }: TableRow): boolean =>
    cells.some((cell) => TOTAL_LABEL.test(cell)) && cells.some(isWrittenNumber);
  const [first, ...more] = rows.filter((row) => isLabelled(row) || (row === last && isUnlabelledSum));
  if (!first) return [];
  const message = `this row${more.length ? `, like ${more.length} more,` : ""} looks like a total; it is loaded as data`;
  return [{ line: first.line, message, hint: "Delete the row, or sums over the seed count everything twice." }];
}

/** As text, 1,234 sorts before 56 and 31.01.2025 after 01.02.2025, and nothing else would say so. */
function keptAsText({ rows, semicolons }: SeedTable, { name, field }: SeedColumn): Finding[] {
  const lineOf = (value: string | undefined): number | undefined =>
    rows.find(({ cells }) => cells[field] === value)?.line;
  const values = valuesOf(rows, field);
  const nulls = [...new Set(values.filter((value) => NULL_SPELLING.test(value)))];
  const others = values.filter((value) => !nulls.includes(value));
  const lookalike = lookalikeIn(others);
  if (nulls.length && (lookalike || inferType(others, semicolons) !== "text")) {
    const message = `column "${name}" is kept as text, because of ${nulls.map((value) => quoted(value)).join(" and ")}`;
    return [
      {
        line: lineOf(nulls[0]),
        message,
        hint: `If that means null, set null_values: ${JSON.stringify(nulls)} for this seed in YAML.`,
      },
    ];
  }
  if (!lookalike) return [];
  const message = `column "${name}" is kept as text, though ${quoted(lookalike.value)} and its other values look like ${lookalike.kind}s`;
  return [
    {
      line: lineOf(lookalike.value),
      message,
      hint: "Give it a data_type under seeds: in YAML; text, if it is meant so.",
    },
  ];
}

function areNumbers(values: readonly string[]): boolean {
  return values.length > 0 && values.every(isWrittenNumber);
}
