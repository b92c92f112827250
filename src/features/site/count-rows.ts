import type { Node } from "../../compile/manifest.ts";
import { quoteRelation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { publishedAs, type State } from "../../state/state.ts";
import { type Problem, SqlError } from "../../support/errors.ts";
import { inParallel } from "../../support/in-parallel.ts";

/** The rows of each built node, by id. A table's count was kept when it was built; a view is counted now. */
export async function countNodeRows(
  reader: Reader,
  nodes: readonly Node[],
  state: State,
  warnings: Problem[],
): Promise<Map<string, number | undefined>> {
  const count = async ({ id, relation }: Node): Promise<number | undefined> => {
    const built = publishedAs(state, relation);
    if (built?.as !== "view") return built?.rows;
    try {
      const { rows } = await reader.query(`select count(*) from ${quoteRelation(reader.dialect, relation)}`);
      return Number(rows[0]?.[0]);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      warnings.push({ message: `the view ${id} cannot be read: ${error.message}` });
      return undefined;
    }
  };
  return new Map(await inParallel(nodes, reader.threads, async (node) => [node.id, await count(node)] as const));
}
