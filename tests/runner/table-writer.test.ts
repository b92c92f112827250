import { expect, test } from "vitest";
import { Duckdb } from "../../src/embedded/duckdb.ts";
import { RowBuffer } from "../../src/files/rows/row-buffer.ts";
import { TableWriter } from "../../src/files/rows/table-writer.ts";
import { Scratch } from "../../src/files/unpack/scratch.ts";

// The first two fill several of DuckDB's buffers.
test.each([
  [4503, 300_000],
  [4643, 300_000],
  [0, 40],
  [0, 63],
  [0, 64],
  [5000, 100],
])("with a longest value of %i bytes, all %i rows reach DuckDB", async (longest, count) => {
  const [duckdb, scratch, rows] = [await Duckdb.open(), new Scratch(), new RowBuffer()];
  const columns = [
    { name: "n", type: "integer" },
    { name: "note", type: "text" },
  ];
  const writer = new TableWriter(duckdb, "t", columns, scratch);
  for (let n = 0; n < count; n++) {
    rows.add(String(n));
    rows.add(n === 0 ? "x".repeat(longest) : `역, "${n}" 벤치마크용 가상의 역사 이름입니다`);
    rows.endRow();
  }
  try {
    await writer.add(rows.take());
    await writer.flush();
    const { rows: found } = await duckdb.query(
      `select count(distinct n), count(*) filter (where note like '역, "' || n || '" %다') from t`,
    );
    expect(found).toEqual([[String(count), String(count - 1)]]);
  } finally {
    duckdb.close();
    scratch.remove();
  }
});
