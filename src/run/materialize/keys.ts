import type { ModelNode, Node } from "../../compile/manifest.ts";
import { quoteNames, quoteRelation, type Relation } from "../../engines/dialect.ts";
import type { Reader } from "../../engines/engine.ts";
import { didYouMean } from "../../support/did-you-mean.ts";
import { HeadwayError } from "../../support/errors.ts";
import { type Column, storedName } from "../../support/rows.ts";

/** The columns that a setting names, as the model spells them. */
export function namedColumns(
  node: Node,
  setting: string,
  names: readonly string[],
  columns: readonly Column[],
): string[] {
  return names.map((name) => {
    const found = storedName(name, columns);
    if (found) return found;
    throw new HeadwayError({
      place: node.place,
      message: `${setting} names "${name}", which the model does not select`,
      hint: didYouMean(
        name,
        columns.map((column) => column.name),
      ),
    });
  });
}

/** Refuses the rows of an incremental model if they lack the columns of its keys, or repeat its unique key. */
export async function checkKey(
  reader: Reader,
  node: ModelNode,
  rows: Relation,
  columns: readonly Column[],
): Promise<void> {
  const { unique_key = [], partition_by = [] } = node.config;
  namedColumns(node, "partition_by", partition_by, columns);
  if (unique_key.length)
    await refuseRepeatedKeys(reader, node, rows, namedColumns(node, "unique_key", unique_key, columns));
}

export async function refuseRepeatedKeys(
  reader: Reader,
  node: Node,
  rows: Relation,
  key: readonly string[],
): Promise<void> {
  const list = quoteNames(reader.dialect, key);
  const repeated = await reader.query(
    `select count(*), ${list} from ${quoteRelation(reader.dialect, rows)} group by ${list} having count(*) > 1 order by ${list} limit 5`,
  );
  if (!repeated.rows.length) return;
  const shown = repeated.rows.map(
    ([count, ...values]) => `${key.map((name, i) => `${name}=${values[i]}`).join(", ")} (${count} rows)`,
  );
  throw new HeadwayError({
    place: node.place,
    message: `the unique_key repeats: ${shown.join("; ")}`,
    hint: "Make the model give one row per key.",
  });
}

/** Those of `columns` that are null in some row. */
export async function nullableColumns(reader: Reader, rows: Relation, columns: readonly string[]): Promise<string[]> {
  const { dialect } = reader;
  const nulls = columns.map((name) => `count(*) - count(${dialect.identifier(name)})`);
  const [counts = []] = (await reader.query(`select ${nulls.join(", ")} from ${quoteRelation(dialect, rows)}`)).rows;
  return columns.filter((_, i) => counts[i] !== "0");
}

/** The columns by which an incremental model or a snapshot replaces stored rows. */
export function keyOf({ config: { strategy, unique_key, partition_by } }: ModelNode): readonly string[] {
  if (strategy === "append") return [];
  return (strategy === "partitions" ? partition_by : unique_key) ?? [];
}
