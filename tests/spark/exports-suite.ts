import { expect, test } from "vitest";
import { PLACES, PLACES_MODEL } from "../support/partition-values.ts";
import { makeProject } from "../support/project.ts";
import { asOtherParty } from "./engine.ts";

test("Spark reads a Parquet export back, with every value of a partition and every type", async () => {
  const project = makeProject({
    "models/places.sql": PLACES_MODEL,
    "models/types.sql": `select 9007199254740993 as id, 1.50 as fare, 5::hugeint as total, time '08:30' as clock,
      timestamp '2025-01-31 08:30:00.25' as seen, timestamptz '2025-01-31 08:30:00+09' as instant`,
  });
  await project.run();
  await project.ok("export", "--to", "out");
  await asOtherParty(async (run) => {
    const from = (model) => `from parquet.\`${project.dir}/out/${model}\``;
    expect(await run(`select place, \`날짜\` ${from("places")} order by n`)).toEqual(
      PLACES.map((place) => [place || null, "2025-01-31"]),
    );
    expect(await run(`select n ${from("places")} where place in ('Südkreuz', '2호선') order by n`)).toEqual([
      ["0"],
      ["1"],
    ]);
    expect(await run(`select *, typeof(seen), typeof(instant) ${from("types")}`)).toEqual([
      [
        "9007199254740993",
        "1.50",
        "5",
        "08:30:00",
        "2025-01-31 08:30:00.25",
        "2025-01-30 23:30:00",
        "timestamp_ntz",
        "timestamp",
      ],
    ]);
  });
});
