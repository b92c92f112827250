import { withReader } from "../../src/engines/open.ts";
import { loadSettings } from "../../src/project/load-settings.ts";

/** A query's rows as sorted lines, with `|` between the cells and nothing for null. It spawns no command. */
export async function readLines(project, sql) {
  const own = process.env;
  process.env = project.env;
  try {
    const { rows } = await withReader(loadSettings({ projectDir: project.dir }).target, (reader) => reader.query(sql));
    return rows.map((row) => row.join("|")).sort();
  } finally {
    process.env = own;
  }
}
