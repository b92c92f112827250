import { didYouMean } from "../../support/did-you-mean.ts";
import type { Problem } from "../../support/errors.ts";
import { BadInput, inFile } from "../bad-input.ts";
import type { RecordBuilder } from "../records/record-builder.ts";
import { NoHeader, TableReader } from "./table-reader.ts";
import type { Sheet } from "./xlsx-workbook.ts";

/** Reads the sheet that the table names, or else every visible one that has its columns. Returns warnings. */
export async function readSheets(
  out: RecordBuilder,
  sheets: readonly Sheet[],
  pause: () => Promise<void>,
): Promise<Problem[]> {
  const file = out.maker.tally.name;
  const named = out.spec.sheet?.normalize("NFC");
  const chosen = sheets.filter(({ name, isHidden }) => (named ? name.normalize("NFC") === named : !isHidden));
  if (!chosen.length) {
    const names = sheets.map(({ name }) => name);
    const hint = didYouMean(named ?? "", names) ?? `Its sheets are ${names.join(", ")}.`;
    throw new BadInput(`the workbook has no ${named ? `sheet "${named}"` : "visible sheet"}`, { hint });
  }
  const passedOver: { place: string; fault: NoHeader }[] = [];
  for (const sheet of chosen) {
    const place = `${file}[${sheet.name}]`;
    const table = new TableReader(out, "any");
    try {
      await sheet.read((row) => table.add(row), pause);
      table.end();
    } catch (error) {
      if (!(error instanceof NoHeader)) throw inFile(place, error);
      passedOver.push({ place, fault: error });
    }
  }
  const [first] = passedOver;
  if (first && !out.maker.tally.records) throw inFile(first.place, first.fault);
  return passedOver.map(({ place }) => ({
    place: { file: place },
    message: "the sheet has none of the table's columns, so it was not loaded",
    hint: "Name the one to read with sheet:.",
  }));
}
