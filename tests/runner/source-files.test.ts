import { appendFileSync, utimesSync, writeFileSync } from "node:fs";
import path from "node:path";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { loadFiles } from "../../src/files/load-files.ts";
import { scanFiles } from "../../src/files/scan-files.ts";
import { duckdb, folderOf, load, newTable, rowsOf, specOf, tarGzOf, tarOf, zipOf } from "../support/sources.ts";

const TABLE = { columns: [{ name: "id" }, { name: "path", from: "$path" }] };
const csv = (id) => `id\n${id}\n`;
const paths = ({ fresh }) => fresh.map((file) => file.path);

describe("finding files", () => {
  test("clutter is ignored; case, compression and composition do not matter", async () => {
    const wanted = ["역/A.CSV", "역/b.csv.gz", "역/c.zip", "역/d.7z", "역/é.csv".normalize("NFD")];
    const clutter = [
      ".DS_Store",
      "._a.csv",
      "~$a.csv",
      "a.csv.part",
      "a.csv.crdownload",
      "__MACOSX/a.csv",
      "sub/e.zip",
    ];
    const files = [...wanted, ...clutter.map((name) => `역/${name}`), "other/a.csv"];
    const folder = folderOf(Object.fromEntries(files.map((name) => [name, ""])));
    const scan = await scanFiles(folder, specOf({ ...TABLE, files: ["역/*.csv", "역/*.CSV"] }), new Map());
    expect([scan.present, paths(scan)]).toEqual([5, wanted.toSorted()]);
  });

  test("a folder whose name is decomposed is found, and a named file may be gzipped", async () => {
    const files = { ["역/a.csv".normalize("NFD")]: csv(1), "list.csv.gz": gzipSync(csv(2)) };
    expect(await rowsOf({ ...TABLE, files: ["역/*", "list.csv"] }, files)).toEqual([
      ["2", "list.csv.gz"],
      ["1", "역/a.csv"],
    ]);
  });

  test("only content makes a file fresh, and what is recorded is what was read", async () => {
    const folder = folderOf({ same: csv(1), touched: csv(1), edited: csv(1), growing: csv(1), late: csv(1) });
    const at = (name) => path.join(folder.location, name);
    const spec = specOf(TABLE);
    const { fresh } = await scanFiles(folder, spec, new Map());
    appendFileSync(at("growing"), "2\n");
    const { recorded, rows } = await loadFiles({ folder, spec, files: fresh, duckdb, table: newTable() });
    expect(rows).toBe(6);

    utimesSync(at("touched"), 1, 1);
    writeFileSync(at("edited"), csv(2));
    appendFileSync(at("late"), "2\n");
    utimesSync(at("edited"), 5, 5);
    utimesSync(at("late"), 7, 7);
    const scan = await scanFiles(folder, spec, recorded);
    expect([scan.present, paths(scan), scan.newest]).toEqual([5, ["edited", "late"], 7000]);
    expect([...scan.updatedRecords.keys()].sort()).toEqual(["growing", "touched"]);
    expect((await scanFiles(folder, spec, new Map([...recorded, ...scan.updatedRecords]))).updatedRecords.size).toBe(0);
  });

  test("an aborted load stops", async () => {
    await expect(load(TABLE, { "a.csv": csv(1) }, { signal: AbortSignal.abort() })).rejects.toThrow("aborted");
  });
});

describe("packed files", () => {
  test("a zip or tar is a folder, at any depth, and its rows belong to it", async () => {
    const long = `${"폴더".repeat(40)}/stops.txt`;
    const loaded = await load(
      { ...TABLE, files: "feeds/**/stops.txt" },
      {
        "feeds/1/stops.txt.gz": gzipSync(csv(1)),
        "feeds/2.zip": zipOf({ "in/stops.txt": csv(2), "shapes.txt": "\0", "__MACOSX/in/._stops.txt": "\0" }),
        "feeds/3.tar.gz": await tarGzOf({
          "./stops.txt": csv(3),
          [long]: csv(4),
          "x.zip": zipOf({ "stops.txt": csv(5) }),
        }),
      },
    );
    expect(loaded.rows).toEqual([
      ["1", "feeds/1/stops.txt.gz"],
      ["2", "feeds/2.zip/in/stops.txt"],
      ["3", "feeds/3.tar.gz/stops.txt"],
      ["4", `feeds/3.tar.gz/${long}`],
      ["5", "feeds/3.tar.gz/x.zip/stops.txt"],
    ]);
    expect(loaded.sources.slice(1, 4)).toEqual(["feeds/2.zip", "feeds/3.tar.gz", "feeds/3.tar.gz"]);
  });

  test("large entries stream, and those after them are still found", async () => {
    const files = { "a.csv": `id\n${`${"x".repeat(999)}\n`.repeat(3000)}`, "b.csv": csv("last") };
    for (const packed of [{ "x.tgz": await tarGzOf(files) }, { "x.zip": zipOf(files) }]) {
      const rows = await rowsOf({ ...TABLE, files: "*.csv" }, packed);
      expect([rows.length, rows.at(-1)[0]]).toEqual([3001, "last"]);
    }
  });

  test("a packed file that is cut off anywhere is refused by name", async () => {
    const files = { "a.csv": csv(1), "b.csv": csv(2) };
    const packed = { "x.zip": zipOf(files), "x.tar.gz": await tarGzOf(files), "x.csv.gz": gzipSync(csv(1)) };
    for (const [name, whole] of Object.entries(packed)) {
      for (const length of [0, 1, 3, whole.length >> 1, whole.length - 1])
        await expect(load(TABLE, { [name]: whole.subarray(0, length) })).rejects.toThrow(
          `${name}: the file is cut off`,
        );
    }
    const betweenEntries = (await tarOf(files)).subarray(0, 1024);
    await expect(load(TABLE, { "x.tar": betweenEntries })).rejects.toThrow("x.tar: the tar file is cut off");
  });

  test("faults inside a packed file name the entry", async () => {
    const flipped = Buffer.from(
      zipOf({ "a.csv": csv(12345) }, { level: 0 })
        .toString("latin1")
        .replace("12345", "12346"),
      "latin1",
    );
    await expect(load(TABLE, { "x.zip": flipped })).rejects.toThrow("x.zip/a.csv: the entry is damaged");
    await expect(load(TABLE, { "x.tgz": await tarGzOf({ "d/a.csv": "id\n1,2\n" }) })).rejects.toThrow(
      "x.tgz/d/a.csv:2: ",
    );
    await expect(load(TABLE, { "x.zip": zipOf({ "../a.csv": csv(1) }) })).rejects.toThrow(
      "leads out of the packed file",
    );
    const link = await tarOf({ "a.csv": "" }, { type: "symlink", linkname: "../b.csv" });
    await expect(load(TABLE, { "x.tar": link })).rejects.toThrow("x.tar/a.csv: the entry is a link");
  });

  test("bytes before or after a zip are passed over, but a zip inside a cut-off zip is not taken for it", async () => {
    const zip = zipOf({ "a.csv": csv(1) });
    const [page, preamble] = [Buffer.from("<html>".repeat(500)), Buffer.from("\r\n#!/bin/sh\n")];
    const files = { "x.zip": Buffer.concat([zip, page]), "y.zip": Buffer.concat([preamble, zip, page]) };
    expect(await rowsOf(TABLE, files)).toEqual([
      ["1", "x.zip/a.csv"],
      ["1", "y.zip/a.csv"],
    ]);
    const outer = zipOf({ "inner.zip": zip, "b.csv": csv(2) }, { level: 0 });
    await expect(load(TABLE, { "x.zip": outer.subarray(0, outer.indexOf("b.csv")) })).rejects.toThrow(
      "x.zip: the file is cut off",
    );
  });

  test("a tar with a bad header checksum is refused", async () => {
    const tar = await tarOf({ "a.csv": csv(1), "b.csv": csv(2) });
    // Unchecked, this damaged name would match no glob, and the entry's rows would be lost in silence.
    tar.write("b.csw", tar.indexOf("b.csv"));
    await expect(load({ ...TABLE, files: "*.csv" }, { "x.tar": tar })).rejects.toThrow(
      "x.tar: the tar file is damaged: a header's checksum is wrong",
    );
  });

  test("expansion and depth are limited", async () => {
    const member = gzipSync(Buffer.alloc(16 << 20));
    const bomb = Buffer.concat([gzipSync(await tarOf({ "a.csv": csv(1) })), ...Array(40).fill(member)]);
    await expect(load(TABLE, { "x.tgz": bomb })).rejects.toThrow("x.tgz: the file unpacks to more than the limit");
    const onion = Array.from({ length: 6 }).reduce((inner) => gzipSync(inner), csv(1));
    await expect(load(TABLE, { "x.gz": onion })).rejects.toThrow("nest deeper than the limit");
  });

  test("a file that cannot be read is refused, and one that is no data warns", async () => {
    await expect(load(TABLE, { "a.xls": Buffer.from("d0cf11e0a1b11ae1", "hex") })).rejects.toThrow("Save it as xlsx");
    await expect(load({ ...TABLE, files: "*.csv" }, { "a.7z": Buffer.from("377abcaf271c", "hex") })).rejects.toThrow(
      "a.7z: the file cannot be read: it is packed as 7z",
    );
    expect(await load(TABLE, { "a.csv": csv(1), "README.md": "# Data" })).toMatchObject({
      count: 1,
      warnings: ["README.md: not a data file, so it was not loaded"],
    });
  });
});
