import type { ColumnSpec, FileSpec } from "../../project/source-spec.ts";
import { BadInput, quoted, tooLong } from "../bad-input.ts";
import { LIMITS } from "../limits.ts";
import { RowBuffer } from "../rows/row-buffer.ts";
import type { NumberStyle } from "../values/read-number.ts";
import { type ValueReader, valueReader } from "../values/value-reader.ts";
import type { Found, PathNode } from "./path-node.ts";
import { newTally, type Tally } from "./tally.ts";

const NULL_LIKE = /^(#?n\/?a|nan|null|none|nil|-+|\\N)$/i;

/** Checks and types the values of records, writes them as rows, and keeps the tally of the document. */
export class RowMaker {
  readonly rows = new RowBuffer();
  tally: Tally;
  style: NumberStyle = {};
  private file = "";
  private readonly spec: FileSpec;
  private readonly readers: readonly ValueReader[];
  /** The column that is read from `$problem`, or -1. It is filled last, so it must follow the others. */
  private readonly problemColumn: number;
  /** Of the current row: whether it may have faults, the field in which the file may be cut off, and what was found. */
  private allowsFaults = false;
  private lastField?: PathNode | null;
  private problem?: string;
  private isBad = false;
  /**
   * Rows often start alike, with a file's or a trip's values, and those are copied without a second check. `previous` has
   * the values of a row without faults, and `alike` counts the fields that wait to be copied.
   */
  private readonly previous: Found[] = [];
  private mayRepeat = false;
  private alike = -1;

  constructor(spec: FileSpec) {
    this.spec = spec;
    this.readers = spec.columns.map(valueReader);
    this.problemColumn = spec.columns.findIndex(({ from }) => from.includes("$problem"));
    this.tally = newTally("", spec);
  }

  begin(file: string, name: string): void {
    this.file = file;
    this.tally = newTally(name, this.spec);
    this.style = { mark: "." };
    this.mayRepeat = false;
  }

  /** Lets the next row have faults. If the file ends in that row without a line end, `lastField` is its last field. */
  allowFaults(lastField?: PathNode | null): void {
    this.allowsFaults = true;
    this.lastField = lastField;
  }

  /** Throws the fault, unless the row may have it. A bad value at the very end of a file may be a cut, and may not. */
  fault(fault: BadInput, node?: PathNode): void {
    if (!this.allowsFaults || (node && node === this.lastField)) throw fault;
    if (!this.isBad) this.problem = fault.message;
    this.isBad = true;
  }

  /** Notes a slip in the row that cost it no value. */
  note(problem: string): void {
    this.problem ??= problem;
  }

  /** Adds the value of column `i` to the row of the record that starts on `line`. `node` is where it was found. */
  add(i: number, value: Found, line: number, node?: PathNode): void {
    if (i === 0) this.alike = this.mayRepeat && this.rows.hasPreviousRow ? 0 : -1;
    if (i === this.alike && value === this.previous[i] && i !== this.problemColumn) {
      this.alike++;
      return;
    }
    this.copyAlike();
    this.mayRepeat = false;
    this.previous[i] = value;
    const column = this.spec.columns[i] as ColumnSpec;
    if (i === this.problemColumn) {
      this.tally.has[i] = true;
      this.rows.add(this.problem ?? null);
      return;
    }
    // A bad row may lack values, but its header has been checked.
    if (value !== undefined || (this.isBad && column.ifAbsent === "error")) this.tally.has[i] = true;
    if (typeof value === "string") {
      let plain: string | null = null;
      try {
        plain = (this.readers[i] as ValueReader)(value, this.style);
      } catch (error) {
        if (!(error instanceof BadInput)) throw error;
        const hint = NULL_LIKE.test(value) ? `If it means "no value", list it under null_values.` : error.at.hint;
        this.fault(this.refusal(column, `${quoted(value)} ${error.message}`, line, node, hint), node);
      }
      this.rows.add(plain);
      return;
    }
    if (value) this.fault(this.refusal(column, value.why, line, node), node);
    else if (column.required && !this.isBad) {
      if (value === null) this.fault(this.refusal(column, "a value is required, but it is blank", line, node), node);
      else if (column.ifAbsent === "error")
        throw this.refusal(column, `a value is required, but the record has no ${column.from.join(" or ")}`, line);
      else this.tally.lacksAt[i] ||= line;
    }
    this.rows.add(null);
  }

  endRecord(line: number): void {
    const { tally, problem } = this;
    this.copyAlike();
    this.mayRepeat = problem === undefined;
    tally.records++;
    if (problem !== undefined) {
      tally.faultyRows++;
      if (this.isBad) tally.badRows++;
      tally.firstFaulty ??= { line, reason: problem };
    }
    this.problem = undefined;
    this.allowsFaults = this.isBad = false;
    this.endRow(line);
  }

  /** The row that stands for a file without records. */
  addPlaceholder(values: readonly Found[]): void {
    values.forEach((value, i) => {
      if (value) this.add(i, value, 0);
      else this.rows.add(null);
    });
    this.endRow(0);
  }

  private copyAlike(): void {
    if (this.alike > 0) this.rows.repeatFields(this.alike);
    this.alike = -1;
  }

  private endRow(line: number): void {
    this.rows.addRepeated(this.file);
    if (this.rows.endRow() > LIMITS.recordSize) throw tooLong("the record", line);
  }

  private refusal({ name }: ColumnSpec, cause: string, line: number, node?: PathNode, hint?: string): BadInput {
    const alias = node?.label && node.label !== name ? ` (${node.label})` : "";
    // In a file that is all one line, only the record's number tells where to look.
    const record = line === 1 && this.tally.records ? `record ${this.tally.records + 1}, ` : "";
    return new BadInput(`${record}column "${name}"${alias}: ${cause}`, { line: node?.line || line, hint });
  }
}
