import { BadInput } from "../bad-input.ts";
import { detached } from "../detached.ts";
import { LIMITS, MB } from "../limits.ts";
import { chunksOf } from "../unpack/content.ts";
import { zipEntries } from "../unpack/zip-entries.ts";
import type { TableRow } from "./csv-splitter.ts";
import { Decoder } from "./decode-text.ts";
import { columnIndex, formatNumber, unescapeText } from "./xlsx-cells.ts";
import { xmlParser } from "./xml-parser.ts";

export interface Sheet {
  readonly name: string;
  readonly isHidden: boolean;
  /** Streams the rows as text. `pause` is awaited between portions. */
  read(onRow: (row: TableRow) => void, pause: () => Promise<void>): Promise<void>;
}

interface Element {
  readonly name: string;
  readonly parent?: Element;
  readonly attributes: Record<string, string | undefined>;
  text: string;
}

type ReadPart = (name: string, onElement: (element: Element) => void, pause?: () => Promise<void>) => Promise<void>;

/** The sheets of the xlsx file at `path`. `tap` sees every byte that is unpacked. */
export async function openWorkbook(path: string, tap: (bytes: Buffer) => Buffer): Promise<Sheet[]> {
  const readPart = partReader(path, tap);
  const targets = new Map<string | undefined, string>();
  await readPart("xl/_rels/workbook.xml.rels", ({ attributes: { Id, Target = "" } }) => {
    targets.set(Id, Target.startsWith("/") ? Target.slice(1) : `xl/${Target}`);
  });
  const listed: Element["attributes"][] = [];
  let is1904 = false;
  await readPart("xl/workbook.xml", ({ name, attributes }) => {
    if (name === "sheet") listed.push(attributes);
    if (name === "workbookPr") is1904 ||= /1|true/.test(attributes.date1904 ?? "");
  });
  if (!listed.length) throw new BadInput("the file is a zip, but not a workbook");
  const textOf = await cellReader(readPart, is1904);
  return listed.map(({ name = "", id, state = "visible" }) => ({
    name,
    isHidden: state !== "visible",
    read: (onRow, pause) => readPart(targets.get(id) ?? "", rowGatherer(textOf, onRow), pause),
  }));
}

async function cellReader(readPart: ReadPart, is1904: boolean): Promise<(cell: Element) => string> {
  const codes = new Map<number, string | undefined>();
  const formatIds: number[] = [];
  await readPart("xl/styles.xml", ({ name, parent, attributes: { numFmtId, formatCode } }) => {
    if (name === "numFmt" && parent?.name === "numFmts") codes.set(Number(numFmtId), formatCode);
    if (name === "xf" && parent?.name === "cellXfs") formatIds.push(Number(numFmtId));
  });
  const shared: string[] = [];
  let size = 0;
  await readPart("xl/sharedStrings.xml", ({ name, text }) => {
    if (name !== "si") return;
    shared.push(detached(text));
    // Even an empty string takes room.
    size += text.length + 16;
    if (size > LIMITS.sharedText)
      throw new BadInput(`the workbook has more text than the limit of ${LIMITS.sharedText / MB} MB. Save it as CSV`);
  });
  return ({ text, attributes: { t: type = "n", s: style = "0" } }) => {
    if (type === "b") return text === "1" ? "true" : "false";
    const formatId = formatIds[Number(style)] ?? 0;
    if (type === "n") return formatNumber(text, formatId, codes.get(formatId), is1904);
    const written = type === "s" && text ? shared[Number(text)] : text;
    if (written === undefined) throw new BadInput("the workbook is damaged: a cell's text is missing");
    return unescapeText(written);
  };
}

function rowGatherer(textOf: (cell: Element) => string, onRow: (row: TableRow) => void): (element: Element) => void {
  let cells: string[] = [];
  let line = 0;
  return (element) => {
    const { r: reference } = element.attributes;
    if (element.name === "c") {
      const index = reference ? columnIndex(reference) : cells.length;
      if (!(index < LIMITS.fields)) throw new BadInput(`a row has more than the limit of ${LIMITS.fields} fields`);
      const text = textOf(element);
      if (!text && reference) return;
      while (cells.length < index) cells.push("");
      cells[index] = text;
    } else if (element.name === "row") {
      line = Number(reference ?? line + 1);
      onRow({ cells, line });
      cells = [];
    }
  };
}

/** Reports each element as it closes. The text of values and runs passes up to their cell; that of formulas does not. */
function partReader(path: string, tap: (bytes: Buffer) => Buffer): ReadPart {
  return async (part, onElement, pause) => {
    let current: Element = { name: "", attributes: {}, text: "" };
    const parser = xmlParser({
      open(name) {
        current = { name, parent: current, attributes: {}, text: "" };
      },
      attribute(name, value) {
        current.attributes[name] = value;
      },
      text(text) {
        if (current.name === "t" || current.name === "v") current.text += text;
      },
      close() {
        const element = current;
        current = element.parent ?? element;
        if (/^(t|v|r|is)$/.test(element.name)) current.text += element.text;
        else onElement(element);
      },
    });
    for await (const entry of zipEntries(path)) {
      if (entry.name.toLowerCase() !== part.toLowerCase()) continue;
      const decoder = new Decoder();
      for await (const chunk of chunksOf(await entry.open())) {
        parser.write(decoder.decode(tap(chunk), false), false);
        await pause?.();
      }
      return parser.write("", true);
    }
    if (pause) throw new BadInput("the workbook is damaged: the sheet is missing");
  };
}
