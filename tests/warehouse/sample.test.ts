import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { writeAllSamples } from "../../scripts/sample/areas.ts";
import { isMart } from "../../src/compile/manifest.ts";
import { hashBytes } from "../../src/support/hash.ts";
import { filesBelow, makeWarehouse, ROOT, scratchFolder } from "../support/project.ts";

test("the sample is what the generator writes (`npm run sample`), and under 3 MB", async () => {
  const contents = (folder) =>
    filesBelow(folder, ".")
      .filter((file) => file !== "README.md")
      .map((file) => [file, readFileSync(`${folder}/${file}`)]);
  const digests = (files) => Object.fromEntries(files.map(([file, bytes]) => [file, hashBytes(bytes)]));
  const fresh = scratchFolder();
  await writeAllSamples(fresh);
  const kept = contents(`${ROOT}/seeds/sample`);
  expect(digests(kept)).toEqual(digests(contents(fresh)));
  expect(kept.reduce((sum, [, bytes]) => sum + bytes.length, 0)).toBeLessThan(3e6);
});

test("the sample builds without a warning and then not again, and every mart is described and tests its key", async () => {
  const project = makeWarehouse();
  expect((await project.ok("run")).stderr).not.toContain("warning");
  expect(await project.run()).toEqual([]);
  expect((await project.ok("test")).stderr).toBe("");
  await project.ok("compile");

  const manifest = JSON.parse(project.read("target/manifest.json"));
  const columns = await project.query(
    "select table_name, column_name from information_schema.columns where table_schema = 'marts'",
  );
  const marts = manifest.nodes.filter(isMart);
  const described = marts.flatMap((mart) =>
    mart.columns.flatMap(({ name, description }) => (description ? [`${mart.name}.${name}`] : [])),
  );
  expect(described.sort()).toEqual(columns.map((column) => `${column.table_name}.${column.column_name}`).sort());
  expect(marts.filter(({ description }) => !description)).toEqual([]);
  const isKeyed = ({ id }) => manifest.tests.some((each) => each.subject === id && /unique/.test(each.id));
  expect(marts.filter((mart) => !isKeyed(mart)).map(({ id }) => id)).toEqual([]);
});
