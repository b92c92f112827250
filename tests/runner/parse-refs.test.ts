import fc from "fast-check";
import handlebars from "handlebars";
import { expect, test } from "vitest";
import { parseRefs } from "../../src/compile/template/parse-refs.ts";

test("a template of refs alone gets the tree that Handlebars gives it, or none", () => {
  const tags = ['{{ref "a"}}', '{{source "a" "b_1"}}'];
  const pieces = fc.constantFrom(
    ...tags,
    ...tags,
    "x",
    " ",
    "\n",
    "\r\n",
    "\r",
    "\u2028",
    "\\",
    "{",
    "}",
    "\0",
    "{{!c}}",
  );
  let parsed = 0;
  fc.assert(
    fc.property(fc.array(pieces, { maxLength: 6 }), (parts) => {
      const tree = parseRefs(parts.join(""));
      if (!tree) return;
      parsed++;
      expect(handlebars.parse(parts.join(""))).toMatchObject(tree);
    }),
    { numRuns: 5000, seed: 1 },
  );
  expect(parsed).toBeGreaterThan(1000);
});
