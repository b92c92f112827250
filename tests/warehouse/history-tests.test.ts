import { cpSync } from "node:fs";
import path from "node:path";
import { expect, test } from "vitest";
import { makeProject, ROOT } from "../support/project.ts";

test("the generic history tests find each kind of broken history, and nothing else", async () => {
  const project = makeProject({
    "seeds/history.csv": `id,valid_from,valid_to,is_current
sound,2024-01-01,2024-02-01,false
sound,2024-02-01,,true
away,2024-01-01,2024-02-01,false
away,2024-03-01,,true
lost,2024-01-01,2024-02-01,false
lost,2024-03-01,,true
overlap,2024-01-01,2024-03-01,false
overlap,2024-02-01,,true
doubled,2024-01-01,,true
doubled,2024-02-01,,true
backwards,2024-02-01,2024-01-01,false
misflagged,2024-01-01,,false
`,
    "seeds/listed.csv": "id,version_date\nsound,2024-02-01\naway,2024-01-01\naway,2024-03-01\nlost,2024-02-01\n",
    "seeds/_seeds.yml": `seeds:
  - name: history
    tests:
      - no_overlaps: { name: overlaps, key: [id] }
      - no_gaps: { name: any_gaps, key: [id] }
      - no_gaps: { name: listed_gaps, key: [id], rows: ref('listed') }
      - one_current_row: { name: current, key: [id] }
`,
  });
  cpSync(path.join(ROOT, "macros"), path.join(project.dir, "macros"), {
    recursive: true,
    filter: (from) => /macros($|\/history|\/portable)/.test(from),
  });
  expect((await project.cli("run")).code).toBe(1);
  const failing = (name) =>
    project
      .read(`target/failures/${name}.csv`)
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(",")[0])
      .sort();
  expect(failing("overlaps")).toEqual(["backwards", "doubled", "overlap"]);
  expect(failing("any_gaps")).toEqual(["away", "lost"]);
  expect(failing("listed_gaps")).toEqual(["lost"]);
  expect(failing("current")).toEqual(["doubled", "misflagged"]);
});
