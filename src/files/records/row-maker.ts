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

  constructor(spec: FileSpec) {
    this.spec = spec;
    this.readers = spec.columns.map(valueReader);
    this.tally = newTally("", spec);
  }

  begin(file: string, name: string): void {
    this.file = file;
    this.tally = newTally(name, this.spec);
    this.style = { mark: "." };
  }

  /** Adds the value of column `i` to the row of the record that starts on `line`. `node` is where it was found. */
  add(i: number, value: Found, line: number, node?: PathNode): void {
    const column = this.spec.columns[i] as ColumnSpec;
    if (value !== undefined) this.tally.has[i] = true;
    if (typeof value === "string") {
      let plain: string;
      try {
        plain = (this.readers[i] as ValueReader)(value, this.style);
      } catch (error) {
        if (!(error instanceof BadInput)) throw error;
        const hint = NULL_LIKE.test(value) ? `If it means "no value", list it under null_values.` : error.at.hint;
        throw this.refusal(column, `${quoted(value)} ${error.message}`, line, node, hint);
      }
      this.rows.add(plain);
      return;
    }
    if (value) throw this.refusal(column, value.why, line, node);
    if (column.required) {
      if (value === null) throw this.refusal(column, "a value is required, but it is blank", line, node);
      if (column.ifAbsent === "error")
        throw this.refusal(column, `a value is required, but the record has no ${column.from.join(" or ")}`, line);
      this.tally.lacksAt[i] ||= line;
    }
    this.rows.add(null);
  }

  endRecord(line: number): void {
    this.tally.records++;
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
