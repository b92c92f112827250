import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { inFile } from "../../src/files/bad-input.ts";
import { DocumentReader, toBatch } from "../../src/files/document-reader.ts";
import { cutAtRecords } from "../../src/files/formats/cut-at-records.ts";
import { readLongText } from "../../src/files/read-long-text.ts";
import { load, specOf } from "../support/sources.ts";

/** What reading the segments gives, with or without a second reader that reads ahead. */
async function outcome(spec, segments, helper) {
  const found = { rows: "", tallies: [], error: undefined };
  let taken = 0;
  const readAhead = async (parts) => new DocumentReader(spec).readBatch({ ...toBatch(parts), isSegment: true });
  await readLongText({ file: "f", name: "f" }, segments, {
    reader: new DocumentReader(spec),
    ahead: 3,
    offer: (parts) => (helper ? readAhead(parts) : undefined),
    async deliver({ rows, tallies, segment }) {
      found.rows += Buffer.from(rows.bytes);
      found.tallies.push(
        ...tallies.map((tally) => ({ ...tally, lacksAt: tally.has.map((_, i) => tally.lacksAt[i] || 0) })),
      );
      if (segment) taken++;
    },
  }).catch((error) => {
    found.error = inFile("f", error).message;
  });
  return { found, taken };
}

/** Checks documents given as pieces, which are joined at random so that cuts fall both between and inside records. */
async function expectSameAhead(declaration, documents) {
  const spec = specOf(declaration);
  const counts = { taken: 0, read: 0, refused: 0 };
  await fc.assert(
    fc.asyncProperty(documents, fc.infiniteStream(fc.boolean()), async (pieces, joins) => {
      const segments = [];
      for (const piece of pieces.map((text) => Buffer.from(text))) {
        segments.push([...(joins.next().value ? (segments.pop() ?? []) : []), piece]);
      }
      const [alone, helped] = [await outcome(spec, segments, false), await outcome(spec, segments, true)];
      expect(helped.found).toEqual(alone.found);
      counts.taken += helped.taken;
      counts[alone.found.error ? "refused" : "read"]++;
    }),
    { seed: 20_251_014, numRuns: 400 },
  );
  expect(Math.min(...Object.values(counts))).toBeGreaterThan(20);
}

const seldom = (usual, ...odd) =>
  fc.oneof({ arbitrary: usual, weight: 5 }, { arbitrary: fc.constantFrom(...odd), weight: 1 });
const many = (record) => fc.array(record, { minLength: 3, maxLength: 25 }).map((records) => records.flat());

describe("a thread that reads ahead changes neither rows nor faults", () => {
  test.each([",", ",\n", ",\r\n", ",\r"])("in JSON whose records end in %j", async (comma) => {
    const record = seldom(
      fc.nat(99).map((n) => [`{"n":${n},"s":"역 ${n}"}${comma}`]),
      ['{"n":1,"s":"a},', `{b"}${comma}`],
      ['{"n":2,"inner":[{"n":7},', `{"n":8},`, `{"n":9}]}${comma}`],
      ['{"n":3}]},{"day":"second","items":[{"n":4},'],
      ['{"n":5}]},{"items":[{"n":6},'],
      ['{"n":5}],"no_records":[{"n":6},'],
      [`{"s":"no number"}${comma}`],
      [`{"n":"x"}${comma}`],
      [`{"n":1,}${comma}`],
    );
    const columns = [
      { name: "n", data_type: "integer", required: true, if_absent: "ignore" },
      { name: "s", if_absent: "ignore" },
      { name: "day", from: "/days.day" },
    ];
    const documents = many(record).map((records) => [
      `{"days":[{"day":"first","items":[{"n":0}${comma}`,
      ...records,
      '{"n":0}]}]}',
    ]);
    await expectSameAhead({ records: "days.items", columns }, documents);
  });

  test("in CSV", async () => {
    const row = seldom(
      fc.nat(99).map((n) => [`${n};stop ${n}\n`]),
      ['1;"two\n', '2;lines"\n'],
      ["0,5;comma\n"],
      ["0.5;point\n"],
      ["1.234;either\n"],
      ["3;Straße\n"],
      [iconv.encode("4;Straße\n", "windows-1252")],
      ["\n", "n;s\r", "\n"],
      ["5;one;too many\n"],
    );
    const columns = [{ name: "n", data_type: "double" }, { name: "s" }];
    const documents = many(row).map((rows) => [`n;s\n${"0;start\n".repeat(50)}`, ...rows]);
    await expectSameAhead({ encoding: "windows-1252", columns }, documents);
  });
});

test.each([
  ['{"rows":[', (n) => `{"n":${n}},\n`, '{"n":0}]}'],
  ["", (n) => `{"n":${n}}\n`, '{"n":0}'],
  ["n\r\n", (n) => `${n}\r\n`, "0"],
])("every segment but the first and last of a regular file is read ahead: %j", async (start, record, end) => {
  const records = Array.from({ length: 600_000 }, (_, n) => record(n));
  const segments = [];
  const bytes = Buffer.from(start + records.join("") + end);
  const chunks = Array.from({ length: Math.ceil(bytes.length / 2 ** 16) }, (_, i) =>
    bytes.subarray(i << 16, (i + 1) << 16),
  );
  for await (const segment of cutAtRecords(chunks)) segments.push(segment);
  const { found, taken } = await outcome(specOf({ records: "rows", columns: [{ name: "n" }] }), segments, true);
  expect([found.error, found.tallies[0].records]).toEqual([undefined, 600_001]);
  expect(taken).toBeGreaterThan(2);
  expect(taken).toBeGreaterThanOrEqual(segments.length - 2);
});

describe("a file that is long enough for threads", () => {
  const COUNT = 120_000;
  const note = "강남 ".repeat(25);
  const columns = [{ name: "n", data_type: "integer" }, { name: "note" }];
  const numbers = Array.from({ length: COUNT }, (_, n) => String(n));
  const json = (values, comma) => `{"rows":[\n${values.map((n) => `{"n":"${n}","note":"${note}"}`).join(comma)}]}`;
  const forms = {
    "a.json": (values) => json(values, ",\n"),
    "a.csv": (values) => `n,note\r\n${values.map((n) => `${n},"${note}"\r\n`).join("")}`,
  };

  test.each(Object.keys(forms))("%s keeps its order, and names the line of a fault", async (name) => {
    const { rows } = await load({ records: "rows", columns }, { [name]: forms[name](numbers) });
    expect(rows.map(([n]) => n).join()).toBe(numbers.join());
    await expect(
      load({ records: "rows", columns }, { [name]: forms[name](numbers.with(100_000, "x")) }),
    ).rejects.toThrow(`${name}:100002: column "n": "x" is not a number`);
  });

  test("on one line, names the record or the column of a fault", async () => {
    const line = (values) => ({ "a.json": json(values, ",").replace("\n", "") });
    const bad = line(numbers.with(100_000, "x"));
    await expect(load({ records: "rows", columns }, bad)).rejects.toThrow("a.json:1: record 100001, ");
    const broken = line(numbers.with(100_000, '"?'));
    await expect(load({ records: "rows", columns }, broken)).rejects.toThrow(
      `a.json:1:${broken["a.json"].indexOf("?") + 1}: invalid JSON`,
    );
  });
});
