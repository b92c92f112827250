import { beforeAll, expect, test } from "vitest";
import { selectTests } from "../../src/compile/select.ts";
import { selectNodes } from "../../src/index.ts";
import { EVENTS_SOURCE, libraryProject } from "../support/in-process.ts";

// source → a → b → c → d, and seed → c
let manifest;
beforeAll(async () => {
  const { lib } = await libraryProject({
    "models/sources.yml": EVENTS_SOURCE,
    "seeds/seed.csv": "n\n1\n",
    "models/staging/a.sql": '{{config tags="early, odd"}} select * from {{source "fleet" "events"}}',
    "models/staging/b.sql": '{{config tags="early"}} select * from {{ref "a"}}',
    "models/marts/deep/c.sql": '{{config tags="odd"}} select * from {{ref "b"}}, {{ref "seed"}}',
    "models/marts/d.sql": 'select * from {{ref "c"}}',
    "models/m.yml":
      "models: [{ name: d, columns: [{ name: n, tests: [not_null, { relationships: { to: seed, field: n, tags: slow } }] }] }]",
  });
  ({ manifest } = await lib.open());
});

const names = (select, exclude = []) =>
  selectNodes(manifest, { select, exclude })
    .map(({ name }) => name)
    .sort()
    .join(" ");

test.each([
  ["b", "b"],
  ["+b", "a b events"],
  ["1+c", "b c seed"],
  ["a+2", "a b c"],
  ["+b+", "a b c d events"],
  ["@b", "a b c d events seed"],
  ["tag:early", "a b"],
  ["tag:early,tag:odd", "a"],
  ["tag:early d", "a b d"],
  ["+tag:odd,b+", "b c"],
  ["path:models/marts", "c d"],
  ["models/marts/*/c.sql", "c"],
  ["source:fleet+1", "a events"],
  ["source:fleet.ev*", "events"],
  ["s*", "seed"],
])("%s selects %s", (selector, expected) => {
  expect(names([selector])).toBe(expected);
});

test("--exclude takes away, alone or from a selection", () => {
  expect(names([], ["b+"])).toBe("a events seed");
  expect(names(["+d"], ["tag:odd", "seed"])).toBe("b d events");
});

test("a selector that names nothing is an error, with a suggestion", () => {
  expect(() => names(["tag:erly"])).toThrow('the selector "tag:erly" names nothing\n  Did you mean "early"?');
  expect(() => names(["a,b"])).toThrow('the selector "a,b" names nothing');
  expect(() => names([], ["nothing_like_it"])).toThrow("names nothing");
  expect(() => names([""])).toThrow("names nothing");
  expect(() => names(["colour:red"])).toThrow("unknown selector method");
});

test("tests come with what they read, or by their own name or tag", () => {
  const tests = (selection) => selectTests(manifest, selection).data.map(({ id }) => id);
  expect(tests({ select: ["seed"] })).toEqual(["relationships_d_n"]);
  expect(tests({ select: ["d"], exclude: ["tag:slow"] })).toEqual(["not_null_d_n"]);
  expect(tests({ select: ["not_null_d_n"] })).toEqual(["not_null_d_n"]);
  expect(tests({ exclude: ["d"] })).toEqual([]);
});
