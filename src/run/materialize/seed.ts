import type { SeedNode } from "../../compile/manifest.ts";
import type { Duckdb } from "../../embedded/duckdb.ts";
import type { LoadedSeed } from "../../files/load-seed.ts";
import { pathOnDisk } from "../../project/project-files.ts";
import type { Column } from "../../support/rows.ts";
import { metadataOf } from "../metadata.ts";
import type { Outcome, Staging } from "../staging.ts";
import { wholeTable } from "./plain.ts";

export async function stageSeed(node: SeedNode, { engine, workspace, emit }: Staging): Promise<Outcome> {
  const work = engine.workRelation(node.relation);
  const metadata = metadataOf(node);
  const { rows, warnings } = await engine.receive([{ work, metadata }], (duckdb, [table = ""]) =>
    readSeed(workspace.root, node, duckdb, table),
  );
  for (const problem of warnings) emit({ event: "warning", problem });
  return { ...wholeTable(node.relation, work, metadata, rows), action: "seed" };
}

export async function seedColumns(root: string, node: SeedNode): Promise<readonly Column[]> {
  const duckdb = await (await import("../../embedded/duckdb.ts")).Duckdb.open();
  try {
    await readSeed(root, node, duckdb, "seed");
    return (await duckdb.query("select * from seed limit 0")).columns;
  } finally {
    duckdb.close();
  }
}

/** Creates `table` from a seed's file. */
async function readSeed(root: string, node: SeedNode, duckdb: Duckdb, table: string): Promise<LoadedSeed> {
  const { loadSeed } = await import("../../files/load-seed.ts");
  const types = Object.fromEntries(node.columns.flatMap(({ name, type }) => (type ? [[name, type]] : [])));
  const shown = node.place.file;
  return loadSeed({
    file: pathOnDisk(root, shown),
    shown,
    types,
    encoding: node.encoding,
    separator: node.config.separator,
    nullValues: node.config.null_values,
    duckdb,
    table,
  });
}
