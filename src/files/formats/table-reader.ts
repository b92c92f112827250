import type { FileSpec } from "../../project/source-spec.ts";
import { isNumeric } from "../../support/column-type.ts";
import { BadInput, quoted } from "../bad-input.ts";
import { normalName, type PathNode } from "../records/path-node.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { describeAbsent } from "../records/tally.ts";
import { isInteger, markShownBy } from "../values/read-number.ts";
import type { TableRow } from "./csv-splitter.ts";

/** The header must be among this many rows, and they are searched for the decimal mark. */
export const HEAD_ROWS = 50;

interface Header {
  readonly row: TableRow;
  readonly nodes: readonly (PathNode | null)[];
  readonly score: number;
}

/** The first row that names over half as many columns as any row does. What stands above it is a title. */
export function findHeader(top: PathNode, rows: readonly TableRow[]): Header | undefined {
  const candidates = rows.map((row): Header => {
    const named = row.cells.map((cell) => (cell.trim() ? top.child(cell) : null));
    const nodes = named.map((node) => (node?.encloses ? null : node));
    return { row, nodes, score: new Set(nodes.filter(Boolean)).size };
  });
  const most = Math.max(...candidates.map(({ score }) => score));
  return candidates.find(({ score }) => score > most / 2);
}

export function isBlank({ cells }: TableRow): boolean {
  return cells.every((cell) => !cell.trim());
}

/** How long rows may be. A sheet's cells know their column, so there any length is safe. */
type RowWidth = "exact" | "short" | "any";

/** Refuses a row whose fields do not line up with the header's. */
export function checkWidth({ cells, line, isOpen }: TableRow, header: readonly string[], width: RowWidth): void {
  if (cells.length === header.length || width === "any") return;
  const counts = `the row has ${cells.length} field${cells.length > 1 ? "s" : ""}, but the header has ${header.length}`;
  if (cells.length > header.length) {
    if (cells.slice(header.length).every((cell) => !cell.trim())) return;
    throw new BadInput(counts, { line, hint: "A value that holds the separator must be in quotes." });
  }
  if (header.slice(cells.length).every((name) => !name.trim())) return;
  if (isOpen) throw new BadInput(`the file seems cut off: ${counts}`, { line });
  if (width === "exact") throw new BadInput(counts, { line });
}

/** Refuses a file whose header shows it to be of a kind that the source lists under `refuse`. */
export function refuseOtherKind({ messages }: FileSpec, cells: readonly string[]): void {
  const has = (name: string): boolean => cells.some((cell) => normalName(cell) === normalName(name));
  const kind = messages.refuse.find(({ header }) => header.every(has));
  if (kind) throw new BadInput(kind.message);
}

/** Reads the rows of a CSV file or a sheet as records. */
export class TableReader {
  private readonly out: RecordBuilder;
  private readonly width: RowWidth;
  private readonly head: TableRow[] = [];
  private header?: Header;
  private tables = 0;

  constructor(out: RecordBuilder, width: RowWidth) {
    this.out = out;
    this.width = width;
  }

  get hasHeader(): boolean {
    return this.header !== undefined;
  }

  add(row: TableRow): void {
    if (isBlank(row)) return;
    if (this.out.spec.stackedTables && this.isHeader(row) && this.tables++) {
      this.end();
      this.header = undefined;
      this.head.length = 0;
    }
    if (this.header) this.read(row, this.header);
    else if (this.head.push(row) === HEAD_ROWS) this.start();
  }

  end(): void {
    if (!this.header && this.head.length) this.start();
  }

  /** Most rows start with a number, and are not worth the search. */
  private isHeader(row: TableRow): boolean {
    return !/^\s*-?\d/.test(row.cells[0] ?? "") && findHeader(this.out.tree.top, [row]) !== undefined;
  }

  private start(): void {
    const { out, head } = this;
    for (const { cells } of head) refuseOtherKind(out.spec, cells);
    const header = findHeader(out.tree.top, head);
    this.header = header;
    if (!header) {
      const { line, cells } = head[0] as TableRow;
      const names = out.spec.columns.flatMap(({ from }) => from.filter((path) => !path.startsWith("$")));
      const hint = `Expected names such as ${names.slice(0, 6).join(", ")}.`;
      throw new NoHeader(`no row names any of the table's columns; the file starts ${quoted(cells.join())}`, {
        line,
        hint,
      });
    }
    const rows = head.slice(head.indexOf(header.row) + 1);
    this.checkColumns(header);
    if (!out.maker.style.mark) this.findDecimalMark(header, rows);
    for (const row of rows) this.read(row, header);
  }

  private checkColumns({ row, nodes }: Header): void {
    const { spec, tree } = this.out;
    const isGiven = (node: PathNode | null): boolean =>
      node !== null && (nodes.includes(node) || (node.parent ? isGiven(node.parent) : node !== tree.top));
    const absent = spec.columns.filter(
      ({ ifAbsent }, i) => ifAbsent === "error" && !tree.top.columns?.[i]?.some(({ node }) => isGiven(node)),
    );
    if (!absent.length) return;
    const { message, hint } = describeAbsent(absent, "error");
    const others = row.cells.filter((cell, i) => cell.trim() && !nodes[i]).map((cell) => quoted(cell));
    const unused = others.length ? ` The header's other names are ${others.slice(0, 8).join(", ")}.` : "";
    throw new BadInput(message, { line: row.line, hint: hint + unused });
  }

  /** Looks ahead, so that a first 1.234 can be settled by a later 0,5. */
  private findDecimalMark({ nodes }: Header, rows: readonly TableRow[]): void {
    const { spec, tree, maker } = this.out;
    for (const [i, { type }] of spec.columns.entries()) {
      const origins = tree.top.columns?.[i]?.map(({ node }) => node) ?? [];
      const field = nodes.findIndex((node) => node && origins.includes(node));
      if (!isNumeric(type) || field < 0) continue;
      for (const { cells } of rows)
        maker.style.mark ??= markShownBy(cells[field]?.trim() ?? "", isInteger(type), maker.style);
    }
  }

  private read(row: TableRow, { row: header, nodes }: Header): void {
    const { out } = this;
    const { cells, line } = row;
    // Files that were joined end to end repeat their header.
    if (cells.length > 1 && header.cells.every((name, i) => cells[i]?.trim() === name.trim())) return;
    if (out.spec.maxBadRows !== undefined) out.maker.allowFaults(row.isOpen ? nodes[cells.length - 1] : undefined);
    const count = this.linesUp(row, header) ? nodes.length : 0;
    out.open(out.tree.top, line);
    if (out.tree.header.isWanted) out.value(out.tree.header, header.cells.join(), line);
    if (out.tree.headerLine.isWanted) out.value(out.tree.headerLine, String(header.line), line);
    for (let i = 0; i < count; i++) {
      const node = nodes[i];
      if (node) out.value(node, cells[i] ?? null, line);
    }
    out.close(out.tree.top);
  }

  /** Whether each field is below its name. If not, the row is refused, or is kept without its values. */
  private linesUp(row: TableRow, header: TableRow): boolean {
    const { maker } = this.out;
    try {
      checkWidth(row, header.cells, row.hasStrayQuotes ? "exact" : this.width);
    } catch (error) {
      if (row.isOpen && row.cells.length < header.cells.length) throw error;
      maker.fault(error as BadInput);
      return false;
    }
    if (row.hasStrayQuotes) maker.note("a value has quotes that are not doubled, which were read as text");
    return true;
  }
}

/** Told apart because a workbook may have sheets of notes. */
export class NoHeader extends BadInput {}
