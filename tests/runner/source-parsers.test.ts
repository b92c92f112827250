import { parse } from "csv-parse/sync";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { BadInput } from "../../src/files/bad-input.ts";
import { DocumentReader } from "../../src/files/document-reader.ts";
import { csvSplitter } from "../../src/files/formats/csv-splitter.ts";
import { Decoder } from "../../src/files/formats/decode-text.ts";
import { isPlainXml, walkPlainXml } from "../../src/files/formats/plain-xml.ts";
import { xmlParser } from "../../src/files/formats/xml-parser.ts";
import { chunksOf } from "../../src/files/unpack/content.ts";
import { tarEntries } from "../../src/files/unpack/tar-entries.ts";
import { dateReader } from "../../src/files/values/read-date.ts";
import { numberReader } from "../../src/files/values/read-number.ts";
import { specOf, tarOf } from "../support/sources.ts";

fc.configureGlobal({ seed: 20_251_014, numRuns: 300 });

const textOf = (alphabet, maxLength = 6) => fc.string({ unit: fc.constantFrom(...alphabet), maxLength });
const cuts = fc.array(fc.nat(), { maxLength: 5 });

/** Cuts text or bytes at arbitrary places, none before `from`. */
function pieces(whole, places, from = 0) {
  const at = [0, ...places.map((n) => Math.max(from, n % (whole.length + 1))).sort((a, b) => a - b), whole.length];
  return at.slice(1).map((end, i) => whole.slice(at[i], end));
}

function feed(write, parts) {
  for (const [i, part] of parts.entries()) write(part, i === parts.length - 1);
}

test("the CSV splitter reads what csv-parse reads, wherever the text is cut", () => {
  const cell = fc.tuple(textOf('ab,"\n 역'), fc.boolean());
  const written = ([text, quote]) => (quote || /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  fc.assert(
    fc.property(fc.array(fc.array(cell, { minLength: 2, maxLength: 4 })), cuts, (table, places) => {
      const text = table.map((row) => `${row.map(written).join(",")}\n`).join("");
      const rows = [];
      feed(csvSplitter(",", ({ cells, line }) => rows.push({ cells, line })).write, pieces(text, places));
      expect(rows.map(({ cells }) => cells)).toEqual(parse(text, { relax_column_count: true }));
      const breaks = table.slice(0, -1).flat(2).join("").split("\n").length - 1;
      expect(rows.at(-1)?.line ?? 0).toBe(table.length + breaks);
    }),
  );
});

const JSON_SPEC = specOf({ format: "json", if_absent: "ignore", columns: [{ name: "a" }, { name: "b" }] });

function readJson(text, places = []) {
  const reader = new DocumentReader(JSON_SPEC);
  const document = reader.openText({ file: "f", name: "f" });
  feed((bytes, isLast) => document.write(bytes, isLast), pieces(Buffer.from(text), places, 4));
  return parse(Buffer.from(reader.takeResult().rows.bytes)).map((row) => row.slice(0, 2));
}

const scalar = fc.oneof(
  textOf('x"\\/é역😀{,'),
  fc.integer(),
  fc.double({ noNaN: true, noDefaultInfinity: true }),
  fc.boolean(),
  fc.constant(null),
);
const record = fc.record(
  { a: scalar, "c.(": fc.oneof({ weight: 9, arbitrary: scalar }, fc.jsonValue({ maxDepth: 2 })), b: scalar },
  { requiredKeys: ["a"] },
);

test("the JSON scanner reads what JSON.parse reads, with and without learnt shapes", () => {
  const records = fc.array(record, { minLength: 1, maxLength: 120, size: "max" });
  fc.assert(
    fc.property(records, fc.constantFrom(0, 2), cuts, (list, indent, places) => {
      const text = JSON.stringify(list, null, indent);
      expect(readJson(text, places)).toEqual(JSON.parse(text).map(({ a, b }) => [String(a ?? ""), String(b ?? "")]));
    }),
    { numRuns: 100 },
  );
});

test("the JSON scanner refuses whatever JSON.parse refuses, also once it has learnt a shape", () => {
  const start = '[{"a":-1.5,"c":"x","b":null},'.concat('{"a":-1.5,"c":"x","b":null},'.repeat(25));
  const ending = '{"a":-10.5e1,"c":"x","b":true},{"c":["\\n",{}],"a":0}]';
  fc.assert(
    fc.property(fc.nat(ending.length - 1), fc.nat(2), textOf('{}[]",:\\0.e-t \n', 2), (at, removed, added) => {
      const text = start + ending.slice(0, at) + added + ending.slice(at + removed);
      fc.pre(!/\]\s*[[{]/.test(text));
      fc.pre(thrownBy(() => JSON.parse(text)) !== undefined);
      expect(thrownBy(() => readJson(text))).toBeInstanceOf(BadInput);
    }),
    { numRuns: 1000 },
  );
});

test("plain XML is walked as saxes reads it, and refused where saxes refuses it", () => {
  const document = `<?xml version='1.0' encoding='utf-8'?>\n<a b="ä>" bb="">\n <b a="1" /><b>x\ty</b>\n<a/></a>\n`;
  const recording = (events) => ({
    open: (...event) => events.push(event),
    attribute: (...event) => events.push(event),
    text: (text) => text.trim() && events.push(text),
    close: (line) => events.push(line),
  });
  const additions = fc.oneof(textOf('<>/="&]ab \n', 2), fc.constantFrom("<a>", "</a>", "<b/>", ' b="2"'));
  fc.assert(
    fc.property(fc.nat(document.length), fc.nat(5), additions, (at, removed, added) => {
      const text = document.slice(0, at) + added + document.slice(at + removed);
      fc.pre(isPlainXml(text));
      const [walked, parsed] = [[], []];
      const isSound = !thrownBy(() => xmlParser(recording(parsed)).write(text, true));
      expect(walkPlainXml(text, recording(walked))).toBe(isSound);
      if (isSound) expect(walked).toEqual(parsed);
    }),
  );
});

function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return error;
  }
}

test("text is decoded alike wherever its bytes are cut", () => {
  const encodings = fc.constantFrom(["utf8", ""], ["utf8", "\uFEFF"], ["utf16le", "\uFEFF"], ["utf16be", "\uFEFF"]);
  fc.assert(
    fc.property(textOf(["a", "é", "똠", "😀", "\n", "\r\n"], 20), encodings, cuts, (tail, [encoding, mark], places) => {
      const decoder = new Decoder("cp949");
      let text = "";
      const bytes = iconv.encode(`${mark}name${tail}`, encoding);
      feed((part, isLast) => (text += decoder.decode(part, isLast)), pieces(bytes, places, 4));
      expect(text).toBe(`name${tail.replaceAll("\r", "")}`);
    }),
  );
});

test("the tar reader finds what tar-stream packed, wherever the bytes are cut", async () => {
  const names = fc
    .array(
      textOf("ab역 ", 70).map((name) => `n${name}`),
      { minLength: 1, maxLength: 4 },
    )
    .map((steps) => steps.join("/"));
  const files = fc.dictionary(
    names,
    fc.nat(1100).map((size) => "x".repeat(size)),
    { maxKeys: 4, noNullPrototype: true },
  );
  await fc.assert(
    fc.asyncProperty(files, cuts, async (packed, places) => {
      const [head, ...rest] = pieces(await tarOf(packed), places);
      const found = {};
      for await (const { name, open } of tarEntries(chunksOf({ head, rest })))
        found[name] = String((await open()).head);
      expect(found).toEqual(packed);
    }),
    { numRuns: 100 },
  );
});

test("a number is read as it was meant, in any locale's spelling, or is refused", () => {
  const locales = fc.constantFrom(["en-US", "."], ["de-DE", ","], ["fr-FR", ","], ["de-CH", "."]);
  const read = numberReader("decimal(12,3)");
  fc.assert(
    fc.property(fc.integer(), fc.constantFrom(1, 10, 1000), locales, (digits, divisor, [locale, mark]) => {
      const number = (digits % 1e9) / divisor || 0;
      const text = number.toLocaleString(locale);
      expect(Number(read(text, { mark }))).toBe(number);
      const refusal = thrownBy(() => read(text, { semicolons: true }));
      if (refusal)
        expect([refusal.message, text]).toEqual([
          expect.stringContaining("ambiguous"),
          expect.stringMatching(/^-?\d+[.,]\d{3}$/),
        ]);
      else expect(Number(read(text, { semicolons: true }))).toBe(number);
    }),
  );
});

test("a timestamp passes only if the calendar has it, and an offset moves it to UTC", () => {
  const read = dateReader("timestamp", []);
  const two = (max) => fc.nat(max).map((n) => String(n).padStart(2, "0"));
  const zones = fc.constantFrom("Z", "+09:00", "-03:30");
  fc.assert(
    fc.property(
      fc.integer({ min: 1890, max: 2110 }),
      two(13),
      two(32),
      two(24),
      zones,
      (year, month, day, hour, zone) => {
        const local = `${year}-${month}-${day}T${hour}:07:09`;
        const exists = new Date(`${local}Z`).toJSON()?.startsWith(local);
        if (exists) expect(`${read(local + zone).replace("Z", "")}.000Z`).toBe(new Date(local + zone).toISOString());
        else expect(thrownBy(() => read(local + zone))).toBeInstanceOf(BadInput);
      },
    ),
    { numRuns: 2000 },
  );
});
