import { PbfReader } from "pbf";
import type { ProtobufField, ProtobufSchema } from "../../project/protobuf-schema.ts";
import { BadInput, quoted } from "../bad-input.ts";
import type { PathNode } from "../records/path-node.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { VALUE_TYPES, type ValueType, WITH_LENGTH } from "./protobuf-values.ts";

/** How to read the message at one path. A field that no path names is skipped without being decoded. */
interface MessagePlan {
  readonly node: PathNode;
  /** By field number. */
  readonly steps: readonly (Step | undefined)[];
  readonly required: readonly ProtobufField[];
  readonly holdsRecords: boolean;
}

type Step = { readonly field: ProtobufField; readonly node: PathNode } & (
  | { readonly value: ValueType; readonly plan: undefined }
  | { readonly value: undefined; readonly plan: MessagePlan }
);

/** A binary file has no lines. On line 1, a message names the record by its number. */
const LINE = 1;
const DAMAGED = "the protobuf is cut off or damaged";

/** Protobuf can start with a line feed and a brace, so JSON is also told by having no control characters. */
export function isJson(bytes: Buffer): boolean {
  const hasByteOrderMark = /^(efbbbf|fffe|feff)/.test(bytes.toString("hex", 0, 3));
  return hasByteOrderMark || /^\s*[{[]/.test(textAtStart(bytes) ?? "");
}

/** Gives a function that hands one whole file to a record builder. */
export function protobufReader(out: RecordBuilder, schema: ProtobufSchema): (bytes: Buffer) => void {
  const root = planOf(schema, schema.root, out.tree.top);
  return (bytes) => {
    if (!bytes.length) throw new BadInput("the file is empty, so it may be cut off");
    try {
      readMessage(out, new PbfReader(bytes), root, bytes.length);
    } catch (error) {
      const text = textAtStart(bytes);
      if (text) throw new BadInput(`the file is neither protobuf nor JSON: it starts with ${quoted(text.trim())}`);
      // pbf throws plain errors.
      throw error instanceof BadInput ? error : new BadInput(DAMAGED);
    }
  };
}

function textAtStart(bytes: Buffer): string | undefined {
  const start = bytes.subarray(0, 200);
  return start.every((byte) => byte >= 0x20 || [0x09, 0x0a, 0x0d].includes(byte)) ? start.toString() : undefined;
}

function planOf(schema: ProtobufSchema, message: string, node: PathNode): MessagePlan {
  const fields = schema.messages[message] ?? [];
  const steps: Step[] = [];
  for (const field of fields) {
    const inner = node.child(field.name);
    if (!inner) continue;
    const value = VALUE_TYPES[field.type];
    steps[field.number] = value
      ? { field, node: inner, value, plan: undefined }
      : { field, node: inner, value, plan: planOf(schema, field.type, inner) };
  }
  const required = fields.filter(({ isRequired }) => isRequired);
  return { node, steps, required, holdsRecords: steps.some(leadsToRecords) };
}

function leadsToRecords(step: Step): boolean {
  return step.plan !== undefined && step.node.encloses;
}

/** Records are read after the other fields, so that none has to wait for a value that lies outside it. */
function readMessage(out: RecordBuilder, pbf: PbfReader, plan: MessagePlan, end: number): void {
  const start = pbf.pos;
  out.nested(plan.node, LINE);
  out.open(plan.node, LINE);
  readFields(out, pbf, plan, end, false);
  for (const field of plan.required) requireField(new PbfReader(pbf.buf.subarray(start, end)), field);
  if (plan.holdsRecords) readFields(out, new PbfReader(pbf.buf.subarray(start, end)), plan, end - start, true);
  out.close(plan.node);
}

function readFields(
  out: RecordBuilder,
  pbf: PbfReader,
  { node, steps }: MessagePlan,
  end: number,
  records: boolean,
): void {
  for (let number = pbf.nextField(end); number; number = pbf.nextField(end)) {
    const step = steps[number];
    if (!step || leadsToRecords(step) !== records) continue;
    if (records || node.keyName) out.enter(node, step.field.name, LINE);
    if (pbf.type === step.value?.wireType) {
      out.value(step.node, step.value.read(pbf, step.field), LINE);
      continue;
    }
    if (pbf.type !== WITH_LENGTH || (step.value && !step.field.isRepeated))
      throw new BadInput(`the field "${step.field.name}" does not have the type that the .proto file gives it`);
    const innerEnd = pbf.readVarint() + pbf.pos;
    if (innerEnd > end) throw new BadInput(DAMAGED);
    if (step.plan) readMessage(out, pbf, step.plan, innerEnd);
    else while (pbf.pos < innerEnd) out.value(step.node, step.value.read(pbf, step.field), LINE);
  }
  if (pbf.pos !== end) throw new BadInput(DAMAGED);
}

function requireField(pbf: PbfReader, { name, number }: ProtobufField): void {
  for (let found = pbf.nextField(); found; found = pbf.nextField()) if (found === number) return;
  throw new BadInput(`the protobuf lacks the required field "${name}"`);
}
