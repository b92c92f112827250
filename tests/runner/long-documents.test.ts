import { describe, expect, test } from "vitest";
import { load } from "../support/sources.ts";

describe("a file that is read in several pieces", () => {
  const COUNT = 30_000;
  const note = "강남 ".repeat(20);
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
      load({ records: "rows", columns }, { [name]: forms[name](numbers.with(28_000, "x")) }),
    ).rejects.toThrow(`${name}:28002: column "n": "x" is not a number`);
  });

  test("on one line, names the record or the column of a fault", async () => {
    const line = (values) => ({ "a.json": json(values, ",").replace("\n", "") });
    const bad = line(numbers.with(28_000, "x"));
    await expect(load({ records: "rows", columns }, bad)).rejects.toThrow("a.json:1: record 28001, ");
    const broken = line(numbers.with(28_000, '"?'));
    await expect(load({ records: "rows", columns }, broken)).rejects.toThrow(
      `a.json:1:${broken["a.json"].indexOf("?") + 1}: invalid JSON`,
    );
  });
});
