import { gzipSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";
import tar from "tar-stream";
import { afterAll } from "vitest";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { localFolder } from "../../src/files/folders/local-folder.ts";
import { loadFiles } from "../../src/files/load-files.ts";
import { scanFiles } from "../../src/files/scan-files.ts";
import { toFileSpec } from "../../src/project/source-spec.ts";
import { scratchFolder, writeFiles } from "./project.ts";

export const duckdb = await Duckdb.open();
afterAll(() => duckdb.close());

let tables = 0;
export const newTable = () => `t${tables++}`;

/** The spec of a source table as YAML would give it; it takes every file unless it says otherwise. */
export const specOf = (table) => toFileSpec({ files: "**", ...table }, (path) => ({ file: path.join(".") }));

export function folderOf(files) {
  const location = scratchFolder();
  writeFiles(location, files);
  return localFolder(location);
}

/** Loads `files` (path → content). `rows` are arrays of text without `_file`, which is in `sources`. */
export async function load(declaration, files, options = {}) {
  const [spec, folder, table] = [specOf(declaration), folderOf(files), newTable()];
  const { fresh } = await scanFiles(folder, spec, new Map());
  const rejectsTable = `${table}_rejects`;
  const loaded = await loadFiles({ folder, spec, files: fresh, duckdb, table, rejectsTable, ...options });
  const { rows, columns } = await duckdb.query(`from ${table}`);
  return {
    rows: rows.map((row) => row.slice(0, -1)),
    sources: rows.map((row) => row.at(-1)),
    columns,
    count: loaded.rows,
    warnings: loaded.warnings.map(
      ({ place, message }) => `${[place?.file, place?.line].filter(Boolean).join(":")}: ${message}`,
    ),
    rejects: async () => (await duckdb.query(`from ${rejectsTable}`)).rows,
  };
}

export const rowsOf = async (declaration, files) => (await load(declaration, files)).rows;

export const zipOf = (files, options = {}) =>
  Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])), options),
  );

export async function tarOf(files, header = {}) {
  const pack = tar.pack();
  for (const [name, content] of Object.entries(files)) pack.entry({ name, ...header }, Buffer.from(content));
  pack.finalize();
  const parts = [];
  for await (const part of pack) parts.push(part);
  return Buffer.concat(parts);
}

export const tarGzOf = async (files) => gzipSync(await tarOf(files));

/** A workbook from the XML of each sheet's rows. Style 1 is a date, 2 a custom date and time, 3 the format 000. */
export function workbookOf(sheets, { strings = [], properties = "" } = {}) {
  const names = Object.keys(sheets);
  const list = (write) => names.map(write).join("");
  const state = (name) => (name === "hidden" ? 'state="hidden"' : "");
  return zipOf({
    "xl/workbook.xml": `<workbook xmlns:r="r"><workbookPr ${properties}/><sheets>${list((name, i) => `<sheet name="${name}" ${state(name)} r:id="s${i}"/>`)}</sheets></workbook>`,
    "xl/_rels/workbook.xml.rels": `<Relationships>${list((_, i) => `<Relationship Id="s${i}" Target="worksheets/${i}.xml"/>`)}</Relationships>`,
    "xl/sharedStrings.xml": `<sst>${strings.map((xml) => `<si>${xml}</si>`).join("")}</sst>`,
    "xl/styles.xml": `<styleSheet><numFmts><numFmt numFmtId="164" formatCode="[$-412]yyyy&quot;년&quot; hh:mm"/><numFmt numFmtId="165" formatCode="000"/></numFmts>
      <cellXfs><xf numFmtId="0"/><xf numFmtId="14"/><xf numFmtId="164"/><xf numFmtId="165"/></cellXfs></styleSheet>`,
    ...Object.fromEntries(
      names.map((name, i) => [
        `xl/worksheets/${i}.xml`,
        strToU8(`<worksheet><sheetData>${sheets[name]}</sheetData></worksheet>`),
      ]),
    ),
  });
}
