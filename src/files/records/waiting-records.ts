import { BadInput } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import type { Found, Origin, PathNode } from "./path-node.ts";
import type { RowMaker } from "./row-maker.ts";

interface Cell {
  value: Found;
}

/** Records that came before an outer value that they need, as when a wrapper's date follows its list. */
export class WaitingRecords {
  /** For each record and column, what the origins hold or will hold. */
  private records: { line: number; columns: Cell[][] }[] = [];
  private readonly promised = new Map<PathNode, Cell>();
  private readonly outerColumns = new Map<readonly Origin[][], readonly Origin[][]>();

  get count(): number {
    return this.records.length;
  }

  /** Whether a record must wait; also if others do, to keep their order. */
  takes(columns: readonly Origin[][]): boolean {
    const outer = this.outerColumns.get(columns) ?? columns.filter((origins) => origins.some(({ isOuter }) => isOuter));
    this.outerColumns.set(columns, outer);
    return this.records.length > 0 || outer.some(lacksOuterValue);
  }

  add(columns: readonly Origin[][], line: number): void {
    if (this.records.length >= LIMITS.waitingRecords) {
      const message = `more than the limit of ${LIMITS.waitingRecords} records come before a value that they need`;
      throw new BadInput(message, { line, hint: "Split the file, or drop the column whose path starts with /." });
    }
    this.records.push({ line, columns: columns.map((origins) => origins.map((origin) => this.cellOf(origin))) });
  }

  /** Call it when `scope` closes, since its outer values are then final. */
  settle(scope: PathNode): void {
    if (!this.promised.size) return;
    for (const node of scope.scoped) {
      const cell = this.promised.get(node);
      if (cell) cell.value = node.value;
      this.promised.delete(node);
    }
  }

  release(maker: RowMaker): void {
    if (!this.records.length) return;
    for (const { columns, line } of this.records.splice(0)) {
      for (const [i, cells] of columns.entries()) maker.add(i, firstValue(cells), line);
      maker.endRecord(line);
    }
  }

  clear(): void {
    this.records = [];
    this.promised.clear();
  }

  private cellOf({ node, isOuter }: Origin): Cell {
    if (!isOuter || node.value !== undefined) return { value: node.value };
    const cell = this.promised.get(node) ?? { value: undefined };
    this.promised.set(node, cell);
    return cell;
  }
}

export function firstValue(cells: readonly Cell[]): Found {
  return (cells.find(({ value }) => value) ?? cells.find(({ value }) => value === null))?.value;
}

function lacksOuterValue(origins: readonly Origin[]): boolean {
  for (const { node, isOuter } of origins) {
    if (node.value) return false;
    if (isOuter && node.value === undefined) return true;
  }
  return false;
}
