import type { Diff, ModelDiff } from "../features/diff/diff.ts";
import type { RowExample } from "../features/diff/diff-rows.ts";
import { plural } from "../support/plural.ts";
import type { Cell } from "../support/rows.ts";
import { printable } from "./terminal.ts";

const LONGEST_VALUE = 60;
const SIGNS = { added: "+", removed: "-", changed: "~" };

export function diffText({ environment, models }: Diff): string {
  const blocks = models.map((model) => {
    const lines = [
      `${model.model}${remarks(model)}: ${rowSummary(model)}`,
      ...details(model),
      ...model.examples.map(exampleLine),
    ];
    return lines.map(oneLine).join("\n  ");
  });
  return blocks.join("\n") || oneLine(`Nothing in the environment ${environment} differs from production.`);
}

/** For a pull request. Names and values stand in code blocks or are escaped, so that none becomes markup. */
export function diffMarkdown({ environment, models, warnings }: Diff): string {
  const table = [
    "| model | rows before | rows after | added | removed | changed | columns |",
    "| --- | ---: | ---: | ---: | ---: | ---: | --- |",
    ...models.map((model) => {
      const { rows_before, rows_after, rows_added, rows_removed, rows_changed } = model;
      const columns = Object.entries({
        added: model.columns_added,
        removed: model.columns_removed,
        retyped: model.columns_retyped,
      }).flatMap(([what, { length }]) => (length ? `${length} ${what}` : []));
      const counts = [rows_before, rows_after, rows_added, rows_removed, rows_changed].map(inDigits);
      return `| ${[escaped(model.model) + remarks(model), ...counts, columns.join(", ")].join(" | ")} |`;
    }),
  ];
  const sections = models.flatMap((model) => {
    const lines = [...details(model), ...model.examples.map(exampleLine)].map(oneLine).join("\n");
    const fence = "`".repeat(Math.max(2, ...(lines.match(/`+/g) ?? []).map(({ length }) => length)) + 1);
    return lines ? [`### ${escaped(model.model)}`, `${fence}diff\n${lines}\n${fence}`] : [];
  });
  return [
    `## Data diff: ${escaped(environment)} against production`,
    ...warnings.map(({ message }) => `> **Warning:** ${escaped(message)}`),
    models.length ? table.join("\n") : "No model differs from production.",
    ...sections,
  ].join("\n\n");
}

function remarks({ is_new, is_outdated }: ModelDiff): string {
  return `${is_new ? " (new)" : ""}${is_outdated ? " (out of date)" : ""}`;
}

function rowSummary({ key, rows_before, rows_after, rows_added, rows_removed, rows_changed }: ModelDiff): string {
  if (rows_added + rows_removed + rows_changed === 0) return `no row differs (${plural(rows_after, "row")})`;
  const changes = `${plural(rows_added, "row")} added, ${inDigits(rows_removed)} removed${key ? `, ${inDigits(rows_changed)} changed` : ""}`;
  return `${changes} (${inDigits(rows_before)} → ${plural(rows_after, "row")})`;
}

function details(model: ModelDiff): string[] {
  const line = (title: string, items: readonly string[]): string[] =>
    items.length ? [`${title}: ${items.join(", ")}`] : [];
  const typed = (columns: ModelDiff["columns_added"]): string[] => columns.map(({ name, type }) => `${name} (${type})`);
  const hasMatched = !model.is_new && model.rows_added + model.rows_removed + model.rows_changed > 0;
  return [
    ...line("columns added", typed(model.columns_added)),
    ...line("columns removed", typed(model.columns_removed)),
    ...line(
      "columns retyped",
      model.columns_retyped.map(({ name, before, after }) => `${name} (${before} → ${after})`),
    ),
    ...line(
      "rows matched by",
      hasMatched ? (model.key ?? ["all their values, since no key is unique in both tables"]) : [],
    ),
    ...line(
      "changes per column",
      Object.entries(model.changes_by_column).map(([name, count]) => `${name} ${inDigits(count)}`),
    ),
  ];
}

function exampleLine({ change, row, columns = {} }: RowExample): string {
  const cells = Object.entries(row).map(([name, cell]) => `${name}=${shown(cell)}`);
  const changes = Object.entries(columns).map(
    ([name, { before, after }]) => `${name} ${shown(before)} → ${shown(after)}`,
  );
  return `${SIGNS[change]} ${cells.join(", ")}${changes.length ? `: ${changes.join(", ")}` : ""}`;
}

/** Quotes show what would else be missed: spaces, empty text, and the text NULL. */
function shown(cell: Cell): string {
  if (cell === null) return "NULL";
  const text = cell.length > LONGEST_VALUE ? `${cell.slice(0, LONGEST_VALUE - 1)}…` : cell;
  return /^(|NULL)$|[\s,"]/.test(text) ? JSON.stringify(text) : text;
}

function inDigits(count: number): string {
  return count.toLocaleString("en");
}

function oneLine(text: string): string {
  return printable(text).replaceAll("\n", "\\n");
}

/** An underscore within a word is no markup. */
function escaped(text: string): string {
  return oneLine(text).replace(/[\\`*[\]<>|&~#@$]|(?<!\w)_+|_+(?!\w)/g, (marks) => marks.replace(/./g, "\\$&"));
}
